"""Statistics over the runs of a batch."""

from typing import Literal

from .._base.files import PathLike, as_path
from .._base.warnings import warn_caller


def report(
    folder: PathLike,
    *outputs: PathLike,
    best_known: PathLike | None = None,
    reference: Literal["bound", "best"] = "bound",
) -> str:
    """Compare the methods of a batch. Returns a summary as text.

    Args:
        outputs: Files to write: `.html` for tables, plots and tests, `.csv` for a row per run,
            `.tex` for the tables; or a folder, for each table and each figure as files of its own.
        best_known: A CSV file with the columns `instance` and `best`. Where no optimum is proven,
            deviations are measured from these values, and failing that from the best bound.
        reference: With "best", they are measured from the batch's own best value instead of the
            bound, and also where that beats the best known one.
    """
    from .writing import write_report

    known = None if best_known is None else as_path(best_known)
    paths = [as_path(output) for output in outputs]
    return write_report(as_path(folder), paths, known, reference, warn_caller)
