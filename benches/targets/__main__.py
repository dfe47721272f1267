"""Measures the named tables, or all, rewrites them, and fails if a target is missed."""

import argparse
import sys

from doc_tables import hardware, markdown, rewrite

from . import anytime, goals, people, routings, scale, threads, units, week

# Those with memory come first: a child process inherits its parent's peak.
TABLES = {
    "scale": scale.measure,
    "routings": routings.measure,
    "people": people.measure,
    "units": units.measure,
    "threads": threads.measure,
    "anytime": anytime.measure,
    "goals": goals.measure,
    "week": week.measure,
}
PAGES = {"week": "docs/week.md", "routings": "docs/routings.md", "people": "docs/people.md"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="|".join(TABLES))
    missed: list[str] = []
    for name in parser.parse_args().tables or TABLES:
        header, rows = TABLES[name](missed)
        print(markdown(header, rows), end="\n\n", flush=True)
        note = f"Measured by `make bench-targets TABLES={name}` on {hardware()}."
        rewrite(PAGES.get(name, "docs/performance.md"), name, header, rows, note)
    print(*(f"Missed: {target}" for target in missed), sep="\n")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
