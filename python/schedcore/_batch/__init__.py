"""Many runs, on local processes or a Dask cluster, kept in a folder."""

from collections.abc import Iterable, Mapping

from .._base.files import PathLike
from .._base.warnings import warn_caller
from .._formats.instances import read
from .._model.instance import Instance
from .stored import Batch, Run

__all__ = ["Batch", "Run", "batch"]


def batch(
    instances: PathLike
    | Instance
    | Iterable[PathLike | Instance]
    | Mapping[str, PathLike | Instance],
    folder: PathLike,
    *,
    methods: Iterable[object] | Mapping[str, object] = ("auto",),
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    gap: float | None = None,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Batch:
    """Solve each instance with each method and seed, and keep every run in `folder`.

    Only the runs that the folder lacks are done. A run that fails gives a warning and an entry in
    `Batch.failures`, and is tried again the next time.

    Args:
        instances: Files or instances, in a list or by name.
        methods: In a list or by label. Each is a name, "name:key=value,key=value", a parameter
            object, a TOML file, your own function or its "package.module:function", or a mapping
            with any of `solve`'s method, parameters, time_limit, iterations, gap and threads.
        seeds: A count, for the seeds from 0 up, or the seeds themselves.
        time_limit, iterations, gap: For each run, as in `solve`.
        threads: For each run. 1 unless given.
        workers: Local processes. As many as the cores allow, unless given.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: Show a bar if standard error is a terminal.
    """
    from .runner import Runner

    options = {"time_limit": time_limit, "iterations": iterations, "gap": gap, "threads": threads}
    runner = Runner(
        instances,
        folder,
        methods=methods,
        seeds=seeds,
        options=options,
        workers=workers,
        scheduler=scheduler,
        read=read,
        warn=warn_caller,
    )
    return runner.run(progress)
