"""Every name, argument and flag that was ever released is still there, and is given as before."""

import json

import pytest
from support import ROOT
from surface import command_surface, python_surface

RELEASES = sorted((ROOT / "tests" / "data" / "stored").glob("surface-*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_a_release_is_on_record():
    assert RELEASES


def test_released_calls_still_work(released):
    today = python_surface()
    assert not released["python"].keys() - today.keys()
    for path, before in released["python"].items():
        assert not before.keys() - today[path].keys(), path
        for name, now in today[path].items():
            if name not in before:
                assert now["default"] is not None, f"{path} now requires {name}"
                continue
            for key, value in before[name].items():
                assert value in (None, now[key]), f"{path}: the {key} of {name} changed"


def test_released_command_lines_still_work(released):
    today = command_surface()
    assert not released["commands"].keys() - today.keys()
    for command, before in released["commands"].items():
        assert not before.keys() - today[command].keys(), command
        for flag, now in today[command].items():
            old = before.get(flag, now | {"required": False})
            assert now["values"] == old["values"], (command, flag)
            assert now["required"] <= old["required"], (command, flag)
            assert now["repeats"] >= old["repeats"], (command, flag)
            assert not now["choices"] or set() < set(old["choices"]) <= set(now["choices"]), flag
