"""What a beam takes in time and memory."""

import numpy as np

from cellfront.search.improvers.beam.levels import BRANCHING, level_count
from cellfront.search.improvers.beam.steps import MOST_ROBOTS_TRIED
from cellfront.search.timing.plan import Plan
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.tasks import PROCESS

_MOST_BYTES = 48 * 2**20


def seconds_per_state(shop: Shop) -> float:
    """Roughly what a level takes for each state of the beam, on one core of a modest machine."""
    jobs, machines = len(shop.due), shop.machine_count
    options = np.diff(shop.first_option)[shop.kind == PROCESS].sum() / max(1, np.count_nonzero(shop.kind == PROCESS))
    robots = shop.robot_count if 0 < shop.robot_count <= MOST_ROBOTS_TRIED else 1
    listing = 0.6 * jobs * options * robots * (25 + 30 * shop.has_room)
    return 1e-9 * float(listing + BRANCHING * (200 + (12 + 3 * shop.has_room) * (jobs + machines)))


def widest(shop: Shop, plan: Plan) -> int:
    """A small cell has too few states to fill a wide beam."""
    by_memory = _MOST_BYTES // (2 * BRANCHING * (plan.state.nbytes + 60) + 8 * level_count(shop))
    return max(1, min(by_memory, level_count(shop) ** 2))
