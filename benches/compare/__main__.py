import argparse
import os
import sys
from pathlib import Path

from .builds import build, revision, working_tree
from .comparison import Rules, compare
from .measuring import Side

ROOT = Path(__file__).resolve().parents[2]


def main() -> int:
    parser = argparse.ArgumentParser("compare", description="Compare the working tree with BASE.")
    parser.add_argument("base", metavar="BASE", help="a git revision")
    parser.add_argument("-k", default="", metavar="WORDS", help="only the cases that match")
    parser.add_argument("--tolerance", type=float, default=Rules.tolerance, help="0.1 is 10 %%")
    parser.add_argument("--cpu-time", action="store_true", help="for a machine that is not idle")
    options = parser.parse_args()

    work = (ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "compare").resolve()
    sources = {"base": revision(ROOT, options.base), "tree": working_tree(ROOT)}
    sides = []
    for name, files in sources.items():
        print(f"Building the {name}", flush=True)
        sides.append(Side(build(files, work, name)))
    rules = Rules(tolerance=options.tolerance, cpu_time=options.cpu_time)
    return 0 if compare(ROOT, sides[0], sides[1], ["benches", "-k", options.k], rules) else 1


if __name__ == "__main__":
    sys.exit(main())
