"""Prints each library that pyproject.toml requires, pinned to the lowest version that it admits."""

import tomllib
from pathlib import Path

pyproject = Path(__file__).resolve().parent.parent / "pyproject.toml"
project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["all"]:
    print(requirement.replace(">=", "=="))
