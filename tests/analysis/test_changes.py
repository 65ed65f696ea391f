from cellfront.analysis.changes import changes
from cellfront.model.schedule import Activity, Schedule


def schedule(*rows):
    return Schedule(tuple(Activity(job, 1, kind, machine, "", "", at, at + 1) for job, kind, machine, at in rows))


def test_each_kind_of_change_is_named():
    old = schedule(*((job, "process", "M1", at) for at, job in enumerate("ABCDEF")))
    new = schedule(
        ("A", "process", "M1", 0),
        ("B", "aborted", "M1", 1),
        ("B", "process", "M1", 9),
        ("C", "process", "M2", 2),
        ("D", "process", "M1", 2.5),
        ("E", "process", "M1", 6),
        ("G", "process", "M1", 7),
    )
    found = changes(old, new)
    assert [(change.job, change.kind) for change in found] == [
        ("C", "other machine"),
        ("D", "earlier"),
        ("F", "removed"),
        ("E", "later"),
        ("G", "added"),
        ("B", "done again"),
    ]
    assert changes(new, new) == []
