"""Tables as people save them: CSV in any common encoding and separator, or an Excel workbook."""

from apps.core.tables.reading import Row, Table, read_table
from apps.core.tables.spellings import DateOrder

__all__ = ["DateOrder", "Row", "Table", "read_table"]
