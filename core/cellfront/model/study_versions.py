"""Saying so when a study's runs come from different versions of the search, which is no fair comparison."""

from collections import Counter
from collections.abc import Iterable

from cellfront.model.study import StudyRun
from cellfront.model.wording import count_of, in_words

_MEND = "To measure afresh, delete the studies that use these runs, or set CELLFRONT_HOME to an empty folder."


def version_of(run: StudyRun) -> str:
    return run.versions.get("cellfront", "unknown")


def mixed_versions(runs: Iterable[StudyRun]) -> str | None:
    """For the reader of a report."""
    counts = Counter(map(version_of, runs))
    if len(counts) < 2:
        return None
    return (
        f"This study pools different versions of the search: {_made_by(counts)}. "
        f"A difference may come from the version rather than from what is compared. {_MEND}"
    )


def other_versions(stored: Iterable[StudyRun], size: int, current: str) -> str | None:
    """For whoever is about to start or resume a study of `size` runs with the `current` version."""
    counts = Counter(map(version_of, stored))
    missing = size - counts.total()
    del counts[current]
    if not counts:
        return None
    effect = f"They will be pooled with {count_of(missing, 'new run')}." if missing else "They are not made again."
    return f"The history has {_made_by(counts)}, but this is {current}, whose search may differ. {effect} {_MEND}"


def _made_by(counts: Counter[str]) -> str:
    return in_words([f"{count_of(count, 'run')} by Cellfront {version}" for version, count in sorted(counts.items())])
