"""Every earliest-start schedule of a tiny cell, built from the rules and not by the decoder."""

from cellfront import Activity, Schedule, check


def all_objectives(cell):
    """For one robot and fixed routes."""
    [robot] = cell.robots
    chains = []
    for job in cell.jobs:
        place, chain = cell.station, []
        for step, operation in enumerate(job.operations, 1):
            [(machine, time)] = operation.items()
            if machine != place:
                chain.append((step, "carry", robot.name, place, machine, cell.trip_time(place, machine, loaded=True)))
            chain.append((step, "process", machine, "", "", time))
            place = machine
        if cell.returns_home:
            home = cell.trip_time(place, cell.station, loaded=True)
            chain.append((len(job.operations) + 1, "carry", robot.name, place, cell.station, home))
        chains.append(chain)
    seen, found = set(), set()

    def extend(done, free, at, rows):
        if frozenset(rows) in seen:
            return
        seen.add(frozenset(rows))
        if done == tuple(map(len, chains)):
            found.add(check(cell, Schedule(rows)).objectives)
        for index, job in enumerate(cell.jobs):
            if done[index] < len(chains[index]):
                step, kind, resource, origin, to, time = chains[index][done[index]]
                ready, new = free.get(resource, 0), []
                if kind == "carry" and at != origin:
                    arrives = ready + cell.trip_time(at, origin, loaded=False)
                    new, ready = [Activity(job.name, step, "empty", resource, at, origin, ready, arrives)], arrives
                start = max(ready, free.get(index, job.release))
                new.append(Activity(job.name, step, kind, resource, origin, to, start, start + time))
                further = tuple(count + (other == index) for other, count in enumerate(done))
                extend(further, {**free, resource: start + time, index: start + time}, to or at, (*rows, *new))

    extend((0,) * len(chains), {}, cell.station, ())
    return found


def non_dominated(points):
    return {p for p in points if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)}
