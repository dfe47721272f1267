"""The manual's examples run, and print what it says they do."""

import re

import pytest
import schedcore as sc
from support import ROOT


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.filterwarnings("ignore:job 'Boom' started at 60")
@pytest.mark.parametrize(
    "page",
    [
        "python.md",
        "replanning.md",
        "routings.md",
        "people.md",
        "batches.md",
        "tables.md",
        "own-methods.md",
        "week.md",
    ],
)
def test_the_code_prints_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out == "".join(blocks(page, "text"))


def test_the_example_files_are_valid(write):
    instance = sc.read(write(blocks("instances.md", "json")[0]))
    assert sc.check(instance, write(blocks("instances.md", "json")[1], "plan.json"))
    config = write(blocks("command-line.md", "toml")[0], "options.toml")
    assert sc.solve(instance, config=config).seed == 1
