"""What can upset a running plan, as changes to its cell."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cellfront.model.instance import Instance


@dataclass(frozen=True)
class Disruptions:
    down: Mapping[str, tuple[float, float | None]] = field(default_factory=dict)
    """Machines and robots, from when until when. None is until further notice."""
    back: Mapping[str, float] = field(default_factory=dict)
    """Those that were down until further notice, and when they work again."""
    cancelled: Collection[str] = ()
    due: Mapping[str, float | None] = field(default_factory=dict)
    rush: Sequence[Mapping[str, Any]] = ()
    """New jobs, as in the JSON format."""


def disrupted(cell: Instance, changes: Disruptions) -> Instance:
    """Raises InputError if the changed cell is not sound."""
    document = cell.to_dict()
    for resource, entry in zip(cell.resources, [*document["machines"], *document["robots"]], strict=True):
        windows: list[Any] = list(resource.unavailable)
        if (back := changes.back.get(resource.name)) is not None:
            windows = [w for w in windows if w.end is not None or w.start < back]
            windows = [w if w.end is not None else w.model_copy(update={"end": back}) for w in windows]
        entry["unavailable"] = windows + ([changes.down[resource.name]] if resource.name in changes.down else [])
    kept = [job for job in document["jobs"] if job["name"] not in changes.cancelled]
    document["jobs"] = [*({**job, "due": changes.due.get(job["name"], job.get("due"))} for job in kept), *changes.rush]
    return Instance.from_dict(document)
