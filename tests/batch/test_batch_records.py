"""What a batch remembers of a run, and when it trusts a run that it has."""

import json
import os
import platform
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from functools import partial

import pytest
import schedcore as sc
from schedcore._batch.packing import packed_function
from schedcore._batch.records import Key, Options
from schedcore._batch.worker import Order, perform
from solving.test_own_method import INSTANCE, descend
from support import ROOT, run

MINE = """
import dataclasses, enum, functools, threading, typing
import helper
from package.part import from_package

class Config:
    size = 101
    @staticmethod
    def static():
        return 102

class Base:
    def inherited(self):
        return 103

class Search(Base):
    names = {"swap", "insertion", "block", "x104"}
    def __call__(self, instance, control):
        return self.inherited(), self.names

@dataclasses.dataclass
class Settings:
    size: int = 105
    other: object = dataclasses.field(default_factory=lambda: [106])

class Kind(enum.Enum):
    A = 107

class Pair(typing.NamedTuple):
    size: int = 108

@functools.cache
def cached():
    return 109

LOCK, SIZE = threading.Lock(), 110

def by_class(*_): return Config.size, Config.static()
by_object = Search()
def takes(*_, settings): return settings
by_partial = functools.partial(takes, settings=Settings())
def by_enum(*_): return Kind.A, Pair()
def by_cache(*_): return cached()
def by_lock(*_): return LOCK, SIZE
def by_module(*_): return helper.value()
def by_name(*_): return from_package()
def by_late_import(*_):
    import late
    return late.SIZE
"""
FILES = {
    "mine.py": MINE,
    "helper.py": "import deeper\ndef value(): return deeper.SIZE",
    "deeper.py": "SIZE = 111",
    "package/__init__.py": "",
    "package/part.py": "from .other import SIZE\ndef from_package(): return SIZE",
    "package/other.py": "SIZE = 112",
    "late.py": "SIZE = 113",
}
USES = {
    "by_class": [101, 102],
    "by_object": [103, 104],
    "by_partial": [105, 106],
    "by_enum": [107, 108],
    "by_cache": [109],
    "by_lock": [110],
    "by_module": [111],
    "by_name": [112],
    "by_late_import": [113],
}
# Prints the fingerprints of the methods in each folder that it is given.
SCRIPT = f"""
import json, sys
from schedcore._batch.fingerprints import fingerprint
def digests(folder):
    sys.path.insert(0, folder)
    import mine
    found = {{name: fingerprint(getattr(mine, name)).digest for name in {list(USES)}}}
    assert found == {{name: fingerprint(getattr(mine, name)).digest for name in found}}
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(folder):
            del sys.modules[name]
    del sys.path[0]
    return found
print(json.dumps([digests(folder) for folder in sys.argv[1:]]))
"""


def test_any_change_to_what_a_method_uses_changes_its_fingerprint(tmp_path):
    def written(name, change):
        for file, text in FILES.items():
            (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name / file).write_text(change(text))
        return str(tmp_path / name)

    def digests(hash_seed, *folders):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        command = [sys.executable, "-c", SCRIPT, *folders]
        return json.loads(subprocess.check_output(command, env=environment))

    edits = [(method, number) for method, numbers in USES.items() for number in numbers]
    folders = [written(str(n), lambda text, n=n: text.replace(str(n), "5")) for _, n in edits]
    first, *changed = digests("1", written("first", str), *folders)
    for (method, number), found in zip(edits, changed, strict=True):
        assert found[method] != first[method], number
    # Another process, folder and layout are no change, nor is the rest of the method's own file.
    commented = written("commented", lambda text: f"# a note\n\n{text}")
    assert digests("2", commented, str(tmp_path / "first")) == [first, first]
    assert changed[0]["by_partial"] == first["by_partial"]


def test_a_changed_class_is_run_again_and_a_failure_cites_the_file(tmp_path, write):
    source = "class Config:\n    size = {}\ndef method(instance, control):\n    1 / Config.size\n"
    INSTANCE.save(tmp_path / "jobs.json")

    def command(size):
        write(source.format(size), "mine.py")
        return run("batch", "jobs.json", "--method", "mine:method", "-o", "runs", cwd=tmp_path)

    assert "1 run done" in command(30).stdout
    assert "0 runs done, 1 already there" in command(30).stdout
    failed = command(0)
    assert "the code or the options of 'mine:method' changed" in failed.stderr
    assert f"({tmp_path / 'mine.py'}, line 4)" in failed.stderr


def test_runs_of_a_method_that_reads_the_environment_are_kept_with_a_warning(tmp_path):
    def method(instance, control):
        control.start(os.environ.get("RULE"))

    first = sc.batch(INSTANCE, tmp_path, methods=method)
    with pytest.warns(UserWarning, match="'method' are kept, but it uses 'environ'"):
        assert sc.batch(INSTANCE, tmp_path, methods=method).runs == first.runs


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a new Python is a new method")
def test_a_released_folder_with_an_own_method_resumes_and_then_notices_changes(tmp_path):
    shutil.copytree(
        ROOT / "tests" / "data" / "stored" / "batch-1-own", tmp_path, dirs_exist_ok=True
    )
    source = tmp_path / "mine.py"
    (tmp_path / "mine.txt").rename(source)
    methods = ["--method", "mine:method", "--method", "tabu"]

    def command():
        arguments = ["jobs.json", *methods, "--iterations", 3, "--seeds", 2, "-o", "runs"]
        return run("batch", *arguments, cwd=tmp_path)

    resumed, again = command(), command()
    assert "2 runs done, 2 already there" in resumed.stdout
    assert "missed changes in classes" in resumed.stderr
    assert ("0 runs done" in again.stdout, "missed changes" in again.stderr) == (True, False)
    source.write_text(source.read_text().replace("30", "5"))
    assert "2 runs done, 2 already there" in command().stdout


def test_a_generated_instance_is_the_same_with_and_without_its_recipe(tmp_path):
    bare = INSTANCE.replace()
    assert (bare.generated, INSTANCE.generated["recipe"]) == (None, "parallel-completion")
    first = sc.batch(bare, tmp_path, iterations=1)
    again = sc.batch(INSTANCE, tmp_path, iterations=1)
    assert again.runs == first.runs
    other = sc.batch(INSTANCE, tmp_path / "other", iterations=1)
    assert other.best("instance-1").instance.generated == INSTANCE.generated


def test_a_worker_with_another_python_refuses_compiled_code():
    key = Key("a", "a", "mine", Options("mine:f", {}, None, 1, 0.0, 1, "0"), 0)
    packed = packed_function(lambda *_: None)._replace(data=b"never opened", python="cpython 3.9")
    error = perform(Order(key, b"", function=packed)).record.error
    assert error.startswith("the method was packed by cpython 3.9, and the worker has cpython 3.")
    assert packed_function(json.dumps).python is None


def test_a_run_records_where_when_and_with_what_it_ran(tmp_path):
    def mine(instance, control, size=30, rule=None, shape=(1, 2), given=1):
        descend(instance, control)

    own = {"method": partial(mine, size=7), "parameters": {"given": 2}}
    began = datetime.now(UTC).replace(microsecond=0)
    batch = sc.batch(INSTANCE, tmp_path, methods=["tabu:elite=2", own], iterations=3)
    tabu, ours = batch.runs
    assert ours.parameters == {"size": 7, "rule": None, "shape": "(1, 2)", "given": 2}
    assert {
        "elite": 2,
        "phases": "7:3:2",
        "start": "most-available",
    }.items() <= tabu.parameters.items()
    again = sc.solve(INSTANCE, method="tabu", parameters=tabu.parameters, iterations=3)
    assert again.schedule == batch.result(tabu).schedule
    assert (tabu.python, bool(tabu.processor)) == (platform.python_version(), True)
    assert began <= datetime.fromisoformat(tabu.date) <= datetime.now(UTC)
