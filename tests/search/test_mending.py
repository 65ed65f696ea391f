from cellfront import Settings, generate_plant, solve
from cellfront.desk.following import following
from cellfront.model.past import split_at
from cellfront.search.aims import Pool
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.improvers.improver import Generation
from cellfront.search.improvers.mending import Mending
from cellfront.search.recipe import Recipe
from cellfront.search.repair import plain_repair
from cellfront.search.strong import _new_run
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import CHANGES, TARDINESS, VIOLATION
from tests.gear_works.test_sample import read
from tests.strategies import edited


def test_jobs_whose_material_is_late_let_the_others_pass():
    plan = dispatch_schedule(cell := generate_plant(60, seed=1))[0]
    first = [row.job for row in plan.activities if row.activity == "process"][:3]

    def hold_up(document):
        for job in document["jobs"]:
            if job["name"] in first:
                job.update(release=5000, due=50_000)

    late = edited(cell, hold_up)
    result = solve(late, Settings(generations=1, population=8), past=split_at(late, plan, 0), workers=1)
    tardiness = {point.name: point.objectives.tardiness for point in result.front}
    steady = [value for name, value in tardiness.items() if result.changes[name] <= cell.operation_count / 4]
    assert min(steady) < tardiness[result.plain_repair] / 10


def test_mending_halves_the_lateness_of_a_plan_that_the_floor_has_drifted_from():
    monday, tuesday = read(0), read(1)
    past = following(tuesday, monday, dispatch_schedule(monday)[0])
    shop = build_shop(tuesday, past)
    repair = plain_repair(tuesday, shop, past)[0][None]
    known, mending = Pool(repair, evaluate(shop, repair)), Mending(_new_run(shop, Settings(), [], 1, Recipe()))
    [item] = mending.plan(Generation(1, 0.0, 1.0, known, known, known, known), 0.3)
    item.run()
    [mended] = evaluate(shop, mending.finds()[0][-1:])
    assert mended[VIOLATION] == 0
    assert mended[TARDINESS] < known.values[0, TARDINESS] / 2
    assert mended[CHANGES] < tuesday.operation_count / 4
