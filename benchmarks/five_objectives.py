"""The strong preset's front against plain NSGA-III's in the same time, and against a makespan-only run."""

import numpy as np
from common import best_value, finish, largest_paper_cells, prepare, row, verdict

import cellfront
from cellfront import Settings
from cellfront.analysis.metrics import compare_fronts

SECONDS = 10

if __name__ == "__main__":
    prepare()
    row("cell", "HV strong", "HV plain", "ratio", "makespan", "alone", "above")
    ratios, excesses = [], []
    for cell in largest_paper_cells(4):
        results = [cellfront.solve(cell, Settings(preset=preset, time_limit=SECONDS)) for preset in ("strong", "paper")]
        fronts = [np.array([point.objectives for point in result.front]) for result in results]
        strong, plain = (metrics.hypervolume for metrics in compare_fronts(fronts))
        makespan, alone = float(fronts[0][:, 0].min()), best_value(cell, "makespan", SECONDS)
        ratios.append(strong / plain)
        excesses.append(100 * (makespan / alone - 1))
        row(cell.name, strong, plain, f"{ratios[-1]:.2f}", makespan, alone, f"{excesses[-1]:+.1f}%")
    finish(
        [
            verdict(f"hypervolume {min(ratios):.2f} to {max(ratios):.2f} times plain NSGA-III's", min(ratios) >= 1.3),
            verdict(f"best makespan at most {max(excesses):.1f}% above a makespan-only run's", max(excesses) <= 3),
        ]
    )
