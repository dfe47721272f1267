"""Instances and plans as tables.

In: a file or frame becomes a `Grid` of cells, its header makes that a `Table` of known columns,
and one module for each kind of table reads those. Out: `Sheet`s, written as text or a workbook.
"""

TEXT_SEPARATORS = {".csv": ",", ".tsv": "\t"}
TABLE_EXTENSIONS = (
    *(".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
)


def is_frame(source: object) -> bool:
    """Whether it is a pandas or a polars data frame, without importing either."""
    return hasattr(type(source), "itertuples") or hasattr(type(source), "get_columns")
