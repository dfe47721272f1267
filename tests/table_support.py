"""Tables written inline, and workbooks made by a library that the package does not use."""

import warnings

import openpyxl
import pytest
import schedcore as sc
from click.testing import CliRunner
from schedcore._cli import cli
from schedcore._formats.tables import Note
from support import ROOT

TABLES = ROOT / "tests" / "data" / "tables"
FRIDAY = "2027-01-08T08:00"
SIDE_TABLES = ("downtime", "shifts", "holidays", "setups", "resources", "routings", "maintenance")
UNUSED = "no effect on the plan: "


class Formula(str):
    pass


def workbook(path, **sheets):
    """A cell is a value or a (value, number format) pair. Text is text, unless a `Formula`."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                value, code = value if isinstance(value, tuple) else (value, None)
                cell = sheet.cell(row, column, value)
                if type(value) is str and value.startswith("="):
                    cell.data_type = "s"
                if code:
                    cell.number_format = code
    book.save(path)
    return path


def command(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def read_noting(source, **options):
    """The instance, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = sc.read(source, **options)
    return instance, "\n".join(str(warning.message) for warning in caught)


def links(instance):
    """Such as {"A > B": lag}."""
    names = [job.name for job in instance.jobs]
    return {f"{names[a]} > {names[b]}": lag for a, b, lag in instance._columns.links.rows()}


def values(instance, key):
    return [getattr(job, key) for job in instance.jobs]


class Tables:
    """Reads CSV files given as text, with " / " between rows."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, name, contents):
        if isinstance(contents, str):
            contents = contents.replace(" / ", "\n").encode()
        (self.folder / name).write_bytes(contents)
        return self.folder / name

    def _options(self, options):
        for name in SIDE_TABLES:
            if name in options:
                options[name] = self.file(f"{name}.csv", options[name])
        if " / " in str(options.get("machines")):
            options["machines"] = self.file("machines.csv", options["machines"])
        return {"machines": 1, **options}

    def noting(self, jobs, **options):
        return read_noting(self.file("jobs.csv", jobs), **self._options(options))

    def noted(self, jobs, **options):
        """The instance, if there are notes on how it was read, but no warnings."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = sc.read(self.file("jobs.csv", jobs), **self._options(options))
        assert [str(w.message) for w in caught if w.category is not Note] == []
        assert caught
        return instance

    def read(self, jobs, **options):
        """The instance, if nothing is said but which columns have no effect."""
        instance, warned = self.noting(jobs, **options)
        assert [line for line in warned.splitlines() if not line.startswith(UNUSED)] == []
        return instance

    def error(self, jobs, **options):
        with pytest.raises(sc.InputError) as caught:
            self.noting(jobs, **options)
        return str(caught.value).replace(f"{self.folder}/", "")
