"""Times the report in a browser, and the command's start-up, for the tables in the docs."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from timeit import repeat

import schedcore as sc
from doc_tables import hardware, rewrite
from playwright.sync_api import Page, sync_playwright

# Reading a pixel makes the browser finish the painting that it would otherwise put off.
_ZOOM = """() => Array.from({ length: 40 }, () => {
  const began = performance.now();
  chart.zoom((chart.plan.names.length / 100) ** (1 / 40));
  chart.paint();
  chart.painter.pen.getImageData(0, 0, 1, 1);
  return performance.now() - began;
})"""


def seconds(action: Callable[[], object], runs: int) -> str:
    return f"{median(repeat(action, number=1, repeat=runs)):.2f} s"


def report_row(jobs: int, page: Page, path: Path) -> list[str]:
    instance = sc.generate("shop", jobs=jobs, machines=20, families=5, resumable=0.3)
    writing = seconds(partial(sc.solve(instance, time_limit=1).save, path), 3)
    opening = seconds(partial(page.goto, path.as_uri()), 3)
    redraw = f"{median(page.evaluate(_ZOOM)):.0f} ms"
    return [f"{jobs:,}", f"{path.stat().st_size / 1e6:.1f} MB", writing, opening, redraw]


def start_up_row(output: str, folder: Path) -> list[str]:
    sc.generate("shifts", jobs=10).save(folder / "ten.json")
    arguments = ["solve", "ten.json", "-o", output]
    # With bytecode, as after an install. The median leaves out the run that compiles it.
    caching = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    command, environment = [sys.executable, "-m", "schedcore", *arguments], os.environ | caching
    run = partial(subprocess.check_output, command, cwd=folder, env=environment)
    return [f"`schedcore {' '.join(arguments)}`", seconds(run, 11)]


def main() -> None:
    note = f"Measured by `make bench-outputs` on {hardware()}."
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        rows = [start_up_row(output, Path(name)) for output in ("plan.json", "plan.html")]
        rewrite("docs/command-line.md", "start-up", ["Command", "Time"], rows, note)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1600, "height": 900})
        rows = [report_row(jobs, page, Path(name, "plan.html")) for jobs in (1_000, 5_000, 100_000)]
        rewrite(
            "docs/reports.md", "reports", ["Jobs", "File", "Write", "Open", "Redraw"], rows, note
        )


if __name__ == "__main__":
    main()
