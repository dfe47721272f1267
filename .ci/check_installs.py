"""Installs the package as a user would, outside the checkout, and solves the example.

    python .ci/check_installs.py wheel sdist git

The first two come from dist/, and the last is the checkout's HEAD. Needs only the standard library.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = {"wheel": "*-abi3-*.whl", "sdist": "*.tar.gz", "git": None}
WHERE = "import schedcore; print(schedcore.__file__)"


def requirement(kind: str) -> str:
    if not (pattern := SOURCES[kind]):
        return f"git+{ROOT.as_uri()}"
    found = list((ROOT / "dist").glob(pattern))
    if len(found) != 1:
        sys.exit(f"dist/ must hold exactly one {pattern}: run `make wheel`")
    return str(found[0])


def environment(kind: str, home: Path) -> dict[str, str]:
    inherited = ("PYTHON", "PYO3_", "VIRTUAL_ENV")
    variables = {key: value for key, value in os.environ.items() if not key.startswith(inherited)}
    folders = [folder for folder in os.get_exec_path() if not Path(folder).is_relative_to(ROOT)]
    if kind == "wheel":
        rust = ("cargo", "rustc", "rustup")
        folders = [path for path in folders if not any(shutil.which(t, path=path) for t in rust)]
    return variables | {
        "PATH": os.pathsep.join(folders),
        # The question is whether the sources are complete, so they need not be optimised.
        "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
        "CARGO_PROFILE_RELEASE_LTO": "off",
        "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "16",
        "CARGO_TARGET_DIR": str(home.parent / "target"),
    }


def check(kind: str, home: Path) -> None:
    venv.create(home, with_pip=True, clear=True)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    variables = environment(kind, home)

    def run(program: str, *arguments: str) -> str:
        command = [str(scripts / program), *arguments]
        done = subprocess.run(command, cwd=home, env=variables, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            sys.exit(f"{done.stdout}{kind}: {' '.join(command)} ended with {done.returncode}")
        return done.stdout

    run("python", "-m", "pip", "install", "-q", "--disable-pip-version-check", requirement(kind))
    if not Path(run("python", "-c", WHERE).strip()).resolve().is_relative_to(home):
        sys.exit(f"{kind}: the package is not imported from the new environment")
    for example in ("plant.json", "orders.xlsx"):
        shutil.copy(ROOT / "examples" / example, home)
    limit = ("--time-limit", "1")
    result = json.loads(
        run("schedcore", "solve", "plant.json", *limit, "-o", "plan.json", "--json")
    )
    run("schedcore", "check", "plant.json", "plan.json")
    # These need the package's data files, its dependencies and its worker processes.
    run("schedcore", "solve", "orders.xlsx", *limit, "-o", "plan.xlsx", "-o", "plan.html")
    run("schedcore", "batch", "plant.json", *limit, "-o", "runs")
    run("schedcore", "report", "runs", "-o", "runs.csv")
    print(f"{kind}: installed, and scheduled {len(result['schedule']):,} jobs", flush=True)


if __name__ == "__main__":
    kinds = sys.argv[1:]
    if not kinds or not set(kinds) <= set(SOURCES):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        # In this order, a new clone is newer than the sdist's build, so only the dependencies
        # are taken from that.
        for kind in filter(kinds.__contains__, SOURCES):
            check(kind, Path(scratch).resolve() / "environment")
