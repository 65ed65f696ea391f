"""How long a setup takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellfront.model.instance import Instance
from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, Indices, inner, routine, signed


@dataclass(frozen=True)
class Setups(Bundle):
    """Family 0 is none. Changeovers are a hash table, since a matrix of many families would be mostly empty."""

    family_count: int
    # By resource
    table: Indices
    """Machines with the same changeovers share a number. 0 has none."""
    prepared_task: Indices
    """The task that its past has set it up for. Until it works again, `family_count` is added to its setting."""
    # By bucket
    keys: NDArray[np.int64]
    times: Floats

    def least_changeovers(self, machine: int) -> dict[int, float]:
        """For each family, the shortest listed changeover to it from another."""
        least: dict[int, float] = {}
        for key, time in zip(self.keys[self.keys != 0].tolist(), self.times[self.keys != 0].tolist(), strict=True):
            rest, new = divmod(key, self.family_count)
            table, old = divmod(rest, self.family_count)
            if table == self.table[machine] and old != new:
                least[new] = min(time, least.get(new, time))
        return least


def number_families(cell: Instance) -> dict[str | None, int]:
    names = [job.family_at(step) for job in cell.jobs for step in range(1, len(job.operations) + 1)]
    for machine in cell.machines:
        names += [machine.family, *machine.changeovers]
    return {name: number for number, name in enumerate(dict.fromkeys([None, *names]))}


def build_setups(cell: Instance, families: dict[str | None, int], prepared_task: Indices) -> Setups:
    distinct: list[dict[str, dict[str, float]]] = [{}]
    table = np.zeros(len(prepared_task), np.uint32)
    for resource, machine in enumerate(cell.machines, 1):
        if machine.changeovers not in distinct:
            distinct.append(machine.changeovers)
        table[resource] = distinct.index(machine.changeovers)
    count = len(families)
    entries = {
        (number * count + families[old]) * count + families[new]: time
        for number, changeovers in enumerate(distinct)
        for old, row in changeovers.items()
        for new, time in row.items()
        if new in families
    }
    keys = np.zeros(1 << (4 * len(entries)).bit_length(), np.int64)
    times = np.zeros(len(keys))
    for key, time in entries.items():
        bucket = _bucket_for(keys, key)
        keys[bucket], times[bucket] = key, time
    return Setups(count, table, prepared_task, keys, times)


@inner
def _bucket_for(keys: NDArray[np.int64], key: int) -> int:
    """The one that has the key, or else an empty one."""
    bucket = ((key & 0xFFFFFFFF) * 0x61C88647 >> 24) & (len(keys) - 1)
    while keys[bucket] != 0 and keys[bucket] != key:
        bucket = (bucket + 1) & (len(keys) - 1)
    return bucket


@routine
def setup_time(setups: Setups, machine: int, setting: int, task: int, family: int, own_time: float) -> float:
    old, new, count = signed(setting), signed(family), setups.family_count
    if old >= count:
        if task == setups.prepared_task[machine]:
            return 0.0
        old -= count
    if setups.table[machine]:
        bucket = _bucket_for(setups.keys, (signed(setups.table[machine]) * count + old) * count + new)
        if setups.keys[bucket]:
            return float(setups.times[bucket])
    return 0.0 if old == new != 0 else own_time
