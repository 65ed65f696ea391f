"""The history: one DuckDB file that the dashboard and the command line share."""

from cellfront.history.records import RunRecord, SavedCell
from cellfront.history.store import History

__all__ = ["History", "RunRecord", "SavedCell"]
