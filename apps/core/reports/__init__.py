"""AEMO's report files, read as a stream: C lines are comments, an I line heads a table, and D lines are its rows."""

from apps.core.reports.reading import Report, Section
from apps.core.reports.sources import Source, sources_in

__all__ = ["Report", "Section", "Source", "sources_in"]
