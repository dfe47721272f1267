"""`solve` for programs with an event loop."""

import inspect
from collections.abc import Callable, Coroutine
from typing import Any, ParamSpec

from .._model.instance import Instance
from .._model.result import Result
from .callbacks import Callbacks, Progress
from .solve import solve

_Options = ParamSpec("_Options")


def _with_arguments_of(
    model: Callable[_Options, Result],
) -> Callable[[Any], Callable[_Options, Coroutine[Any, Any, Result]]]:
    def signed(function: Any) -> Any:
        function.__signature__ = inspect.signature(model)
        return function

    return signed


@_with_arguments_of(solve)
async def solve_async(instance: Instance, **options: Any) -> Result:
    """`solve` on a thread of its own. The callbacks run on the event loop, and `on_result` may be
    a coroutine function. One that is slow gets only the latest news.

    Cancelling the task ends the search. `on_result` still gets the last schedule.
    """
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    on_result = options.pop("on_result", None)
    callbacks = Callbacks(
        options.pop("on_progress", None), None if callable(on_result) else on_result, None
    )
    loop, has_news = asyncio.get_running_loop(), asyncio.Event()
    news: dict[type, Progress | Result] = {}
    is_over = False

    def post(latest: Progress | Result) -> bool:
        news[type(latest)] = latest
        loop.call_soon_threadsafe(has_news.set)
        return is_over

    async def relay() -> None:
        nonlocal is_over
        while news or not search.done():
            if not news:
                await has_news.wait()
            has_news.clear()
            if isinstance(progress := news.pop(Progress, None), Progress):
                is_over |= callbacks.progress(progress)
            if (result := news.pop(Result, None)) and inspect.isawaitable(
                told := on_result(result)
            ):
                await told

    thread = ThreadPoolExecutor(1)  # the loop's own threads are few, and meant for short tasks
    options |= {"on_progress": post, "on_result": None if on_result is None else post}
    search = loop.run_in_executor(thread, lambda: solve(instance, **options))
    thread.shutdown(wait=False)
    search.add_done_callback(lambda _: has_news.set())
    try:
        await relay()
    except asyncio.CancelledError:
        is_over = True
        await relay()
        raise
    finally:
        is_over = True
    result = search.result()
    callbacks.finish(result)
    return result
