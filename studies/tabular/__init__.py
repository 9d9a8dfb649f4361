"""The one reader of numeric columns, from CSV, text and XLSX as people save them.

    table = read_table(path)
    heights = table.column("Hs", skip_blank=True)  # by name, in any letter case, or by position
    heights = table.column(None, skip_blank=True)  # the only column of numbers

    x, y = read_table(path, columns=2).pair("x", "y")  # so named, or else the only two

Every fault is a `StudyError` that names the file, and the line where there is one.
"""

from studies.tabular.columns import Columns as Columns
from studies.tabular.columns import read_table as read_table
from studies.tabular.columns import table_in as table_in
