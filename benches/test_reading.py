"""How fast files load. A CSV file of 100,000 jobs must take under 2 s, and as many steps
from two sheets under 5 s.
"""

import csv
import random
from datetime import datetime, timedelta
from itertools import islice, product

import pytest
import schedcore as sc
import xlsxwriter

JOBS = 100_000
TARGET_SECONDS = 2
TARGET_SECONDS_FOR_SHEETS = 5
STEPS = 5  # of each order
ORIGIN = datetime(2027, 1, 4, 6)


def plain_rows(rng):
    yield "job", "duration", "weight", "release", "due"
    for job in range(JOBS):
        release = rng.randrange(500_000)
        yield f"J{job}", rng.randint(1, 480), rng.randint(1, 10), release, release + 2_000


def planners_rows(rng):
    """Decimal commas, h:mm, day-first dates, eligibility and the user's own text."""
    yield "Order no", "Run time", "Weight", "Due date", "Family", "Machines", "Customer"
    for job in range(JOBS):
        due = ORIGIN + timedelta(days=rng.randrange(365), minutes=15 * rng.randrange(48))
        yield (
            f"{job:07}",
            f"{rng.randrange(4)}:{rng.randrange(1, 60):02}",
            f"{rng.randint(1, 9)},{rng.randrange(100):02}",
            f"{due:%d.%m.%Y %H:%M}",
            rng.choice(["steel", "brass", "aluminium"]),
            rng.choice(["", "M1, M2", "M3"]),
            f"Großkunde {rng.randrange(500)}",
        )


def distinct_dates_rows(rng):
    """Hardly a cell repeats, so each one is parsed."""
    yield "job", "duration", "release", "due"
    for job in range(JOBS):
        release = ORIGIN + timedelta(days=rng.randrange(365), minutes=rng.randrange(720))
        yield f"J{job}", rng.randrange(1, 50_000) / 100, release, release + timedelta(days=3)


CASES = {
    "plain": (plain_rows, ",", {}),
    "planners": (planners_rows, ";", {"origin": ORIGIN, "timezone": "Europe/Berlin"}),
    "distinct_dates": (distinct_dates_rows, ",", {"origin": ORIGIN}),
}


def write_case(folder, case, jobs=JOBS):
    rows, separator, options = CASES[case]
    path = folder / "jobs.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(islice(rows(random.Random(0)), jobs + 1))
    return path, {"machines": 10, **options}


@pytest.mark.parametrize("case", CASES)
def test_csv(benchmark, tmp_path, case):
    path, options = write_case(tmp_path, case)
    instance = benchmark.pedantic(sc.read, [path], options, rounds=3)
    assert len(instance.jobs) == JOBS
    if benchmark.enabled:
        assert benchmark.stats["min"] < TARGET_SECONDS


@pytest.mark.parametrize(("extension", "jobs"), [("xlsx", JOBS // 5), ("json", JOBS)])
def test_converted(benchmark, tmp_path, extension, jobs):
    source, options = write_case(tmp_path, "plain", jobs)
    instance, path = sc.read(source, **options), tmp_path / f"jobs.{extension}"
    instance.save(path)
    assert benchmark.pedantic(sc.read, [path], rounds=3) == instance


def write_two_sheets(path, key, jobs=JOBS):
    """Routings by order have a row for every step; those by part are shared by 20 orders."""
    rng, count = random.Random(0), jobs // STEPS
    routed = [f"W{n}" for n in range(count)] if key == "Order" else range(count // 20)
    with xlsxwriter.Workbook(path) as book:
        orders, routings = book.add_worksheet("orders"), book.add_worksheet("routings")
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        orders.write_row(0, 0, ["Order", "Part", "Quantity", "Weight", "Customer", "Due"])
        for row in range(count):
            part, customer = rng.randrange(count // 20), f"Customer {rng.randrange(500)}"
            cells = [f"W{row}", part, rng.randint(1, 500), rng.randint(1, 5), customer]
            orders.write_row(row + 1, 0, cells)
            orders.write_datetime(row + 1, 5, ORIGIN + timedelta(hours=rng.randrange(9_000)), dated)
        routings.write_row(0, 0, [key, "Step", "Machine", "Setup time", "Time per piece", "Lag"])
        for row, (name, step) in enumerate(product(routed, range(STEPS)), 1):
            times = [rng.randrange(60), rng.randint(1, 900) / 100, rng.choice([0, 30]) * bool(step)]
            routings.write_row(row, 0, [name, 10 * (step + 1), f"M{rng.randrange(50)}", *times])
    return path


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("key", ["Order", "Part"])
def test_orders_and_routings(benchmark, tmp_path, key):
    path = write_two_sheets(tmp_path / "plant.xlsx", key)
    instance = benchmark.pedantic(sc.read, [path], {"origin": ORIGIN}, rounds=3)
    assert len(instance.jobs) == JOBS
    if benchmark.enabled:
        assert benchmark.stats["min"] < TARGET_SECONDS_FOR_SHEETS
