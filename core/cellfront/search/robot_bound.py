"""A makespan that one robot cannot beat, counting its empty trips.

Give each place a height: how far it is from the station. A carry lifts a job and the robot alike, so only an empty
trip changes the summed height of the jobs less the robot's, and by no more than the trip takes. That sum is 0 at first
and at the end. In between it must on average be high enough for every machine to hold its jobs while it works, and the
robot travels empty for at least as long as its peak, once on the way up and once on the way down.
"""

import math

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from cellfront.search.compiled import Floats
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.tasks import CARRY


def robot_bound(shop: Shop, trips: Floats) -> float:
    """0 unless there is one robot, and every job starts and ends at the station. `trips` are the least loaded times."""
    if shop.robot_count != 1 or shop.is_replan or shop.kind[-1] != CARRY:
        return 0.0
    count = shop.machine_count + 1
    distance = shortest_path(csgraph_from_dense(shop.empty_time[:count, :count], null_value=math.inf))
    there_and_back = distance[0] + distance[:, 0]
    loaded = area = 0.0
    places = np.zeros(1, np.uint32)
    for task in np.flatnonzero(shop.kind == CARRY).tolist():
        is_last = task + 1 == shop.first_task[shop.job[task] + 1]
        targets = np.zeros(1, np.uint32) if is_last else shop.options_of(task + 1)
        loaded, places = loaded + trips[places[:, None], targets].min(), targets
    for task in shop.processes.tolist():
        stay = shop.option_time[shop.first_option[task] : shop.first_option[task + 1]] + shop.wait[task]
        area += (stay * there_and_back[shop.options_of(task)]).min()
    # With makespan C, of which U = C − loaded is not spent carrying, U ≥ peak ≥ (area − U × the greatest height) / C.
    half = (loaded + there_and_back.max()) / 2
    return float(loaded - half + math.sqrt(half**2 + area))
