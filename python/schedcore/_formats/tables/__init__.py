"""Instances and plans as tables.

`cells` turns a file or frame into a `Grid`, and describes each column once, as a `Field`. In
`reading`, its header makes that a `Table` of known columns, which one module for each kind of table
reads; `reading/jobs/pipeline.py` has the steps for jobs. `writing` turns `Sheet`s into files.

To add a column, give it a `Field` in `cells/job_columns.py` or `cells/vocabulary.py`, and call
`read_values` where it counts. Titles, `--column`, trials, notes and `inspect` follow from that.
"""

from os import PathLike
from os.path import isfile

TEXT_SEPARATORS = {".csv": ",", ".tsv": "\t"}
TABLE_EXTENSIONS = (
    *(".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
)


def is_frame(source: object) -> bool:
    """Whether it is a pandas or a polars data frame, without importing either."""
    return hasattr(type(source), "itertuples") or hasattr(type(source), "get_columns")


def names_a_table(value: object) -> bool:
    """Whether the value of `machines` is that table, and not a count or names."""
    if isinstance(value, str):
        return value.lower().endswith(TABLE_EXTENSIONS) and ("," not in value or isfile(value))
    return isinstance(value, PathLike) or is_frame(value)


class Note(UserWarning):
    """Says how a table was read, where nothing is in doubt."""
