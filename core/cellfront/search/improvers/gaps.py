"""Walkers that look between the points of a front of makespan and tardiness."""

from cellfront.search.aims import Pool
from cellfront.search.improvers.annealing.walker import Walker
from cellfront.search.improvers.goals import Compass, Extreme, Goal
from cellfront.search.improvers.team import Team, Timetable
from cellfront.search.nsga.dominance import pareto_front
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.values import MAKESPAN, OVERRUN, TARDINESS

GAPS = Extreme((MAKESPAN, TARDINESS), 12.0, walkers=6)


class GapTeam(Team):
    """For a cooling, each seeks the least tardiness among schedules that are faster than some point.

    No weighted sum leads to a point in a hollow of the front, and such a front has few points, each of which counts.
    """

    def __init__(self, shop: Shop, walkers: list[Walker], timetable: Timetable, compass: Compass) -> None:
        super().__init__(shop, GAPS, walkers, [], timetable)
        self._compass, self._turn = compass, 0

    def _aim(self, goal: Goal, pool: Pool, begins_cooling: bool) -> None:
        if not begins_cooling:
            return
        fitting = pool.values[pool.values[:, OVERRUN] == pool.values[:, OVERRUN].min()]
        makespans = fitting[pareto_front(fitting, [MAKESPAN, TARDINESS]), MAKESPAN]
        # Golden steps visit all parts of a front evenly, however many points it has by then.
        for walker in self.walkers:
            self._turn += 1
            point = int(self._turn * 0.618 % 1 * len(makespans))
            walker.goal = self._compass.punctual_by(makespans[point] - (self._compass.tick if point else 0.0))

    def _regroup(self) -> None:
        """Their costs are not comparable."""
