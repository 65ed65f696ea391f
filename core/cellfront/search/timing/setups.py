"""How long a setup takes."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import EllipsisType

import numpy as np
from numpy.typing import NDArray

from cellfront.model.instance import Instance, Machine
from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, Indices, inner, routine, signed

_UNLISTED = -1.0


@dataclass(frozen=True)
class Setups(Bundle):
    """Family 0 is none, and the last is any. Changeovers are a hash table, since a matrix would be mostly empty."""

    family_count: int
    has_wildcards: bool
    # By resource
    table: Indices
    """Machines with the same changeovers share a number. 0 has none."""
    prepared_task: Indices
    """The task that its past has set it up for. Until it works again, `family_count` is added to its setting."""
    # By bucket
    keys: NDArray[np.int64]
    times: Floats

    def least_changeovers(self, machine: int) -> dict[int, float]:
        """For each family, and for none, the shortest listed changeover to it from another."""
        least: dict[int, float] = {}
        for key, time in zip(self.keys[self.keys != 0].tolist(), self.times[self.keys != 0].tolist(), strict=True):
            rest, new = divmod(key, self.family_count)
            table, old = divmod(rest, self.family_count)
            if table == self.table[machine] and (old != new or new == self.family_count - 1):
                least[new] = min(time, least.get(new, time))
        if (to_any := least.pop(self.family_count - 1, None)) is None:
            return least
        return {family: min(to_any, least.get(family, to_any)) for family in range(self.family_count - 1)}


Families = dict[str | EllipsisType | None, int]
"""`...` is any family."""


def number_families(cell: Instance) -> Families:
    names = [job.family_at(step) for job in cell.jobs for step in range(1, len(job.operations) + 1)]
    for machine in cell.machines:
        names += [machine.family, *machine.changeovers, *machine.other_changeovers.from_family]
    return {name: number for number, name in enumerate(dict.fromkeys([None, *names, ...]))}


def longest_changeover(cell: Instance) -> float:
    return max((time for machine in _distinct_tables(cell)[0] for _, _, time in _changeovers(machine)), default=0.0)


def build_setups(cell: Instance, families: Families, prepared_task: Indices) -> Setups:
    owners, numbers = _distinct_tables(cell)
    table = np.zeros(len(prepared_task), np.uint32)
    table[1 : len(numbers) + 1] = numbers
    count = len(families)
    entries = {
        (number * count + families[old]) * count + families[new]: time
        for number, machine in enumerate(owners, 1)
        for old, new, time in _changeovers(machine)
        if new in families
    }
    keys = np.zeros(1 << (4 * len(entries)).bit_length(), np.int64)
    times = np.zeros(len(keys))
    for key, time in entries.items():
        bucket = _bucket_for(keys, key)
        keys[bucket], times[bucket] = key, time
    has_wildcards = any(machine.other_changeovers for machine in owners)
    return Setups(count, has_wildcards, table, prepared_task, keys, times)


def _distinct_tables(cell: Instance) -> tuple[list[Machine], list[int]]:
    """A machine that has each table of changeovers, and each machine's table, counted from 1."""
    owners: list[Machine] = []
    tables, numbers = [], []
    for machine in cell.machines:
        table = machine.changeovers, machine.other_changeovers
        if machine.has_changeovers and table not in tables:
            owners.append(machine)
            tables.append(table)
        numbers.append(tables.index(table) + 1 if machine.has_changeovers else 0)
    return owners, numbers


def _changeovers(machine: Machine) -> Iterator[tuple[str | EllipsisType, str | EllipsisType, float]]:
    others = machine.other_changeovers
    yield from ((old, new, time) for old, row in machine.changeovers.items() for new, time in row.items())
    yield from ((..., new, time) for new, time in others.to_family.items())
    yield from ((old, ..., time) for old, time in others.from_family.items())
    if others.any is not None:
        yield ..., ..., others.any


@inner
def _bucket_for(keys: NDArray[np.int64], key: int) -> int:
    """The one that has the key, or else an empty one."""
    bucket = ((key & 0xFFFFFFFF) * 0x61C88647 >> 24) & (len(keys) - 1)
    while keys[bucket] != 0 and keys[bucket] != key:
        bucket = (bucket + 1) & (len(keys) - 1)
    return bucket


@inner
def setup_time(
    setups: Setups, machine: int, setting: int, task: int, family: int, own_time: float, tool_moved: bool
) -> float:
    """Most machines have no changeovers, and are spared the call."""
    if setups.table[machine] or setting >= setups.family_count:
        return _looked_up(setups, machine, setting, task, family, own_time, tool_moved)
    return 0.0 if setting == family != 0 and not tool_moved else own_time


@routine
def _looked_up(
    setups: Setups, machine: int, setting: int, task: int, family: int, own_time: float, tool_moved: bool
) -> float:
    old, new, count = signed(setting), signed(family), setups.family_count
    if old >= count:
        if task == setups.prepared_task[machine] and not tool_moved:
            return 0.0
        old -= count
    table, is_same = signed(setups.table[machine]), old == new != 0 and not tool_moved
    time = _listed(setups, table, old, new) if table else _UNLISTED
    if time == _UNLISTED and table and setups.has_wildcards and not is_same:
        time = _listed_for_any(setups, table, old, new)
    if time == _UNLISTED:
        time = 0.0 if is_same else own_time
    return time


@inner
def _listed(setups: Setups, table: int, old: int, new: int) -> float:
    bucket = _bucket_for(setups.keys, (table * setups.family_count + old) * setups.family_count + new)
    return float(setups.times[bucket]) if setups.keys[bucket] else _UNLISTED


@routine
def _listed_for_any(setups: Setups, table: int, old: int, new: int) -> float:
    any_family = setups.family_count - 1
    time = _listed(setups, table, any_family, new)
    if time == _UNLISTED:
        time = _listed(setups, table, old, any_family)
    if time == _UNLISTED:
        time = _listed(setups, table, any_family, any_family)
    return time
