import json
import signal

import pytest
import schedcore as sc
from support import PLANT
from table_support import Tables


@pytest.fixture(scope="session")
def plant():
    return sc.read(PLANT)


@pytest.fixture
def write(tmp_path):
    """Writes text, bytes or a JSON document into the test's folder, and gives the path."""

    def write(contents, name="instance.json"):
        if not isinstance(contents, str | bytes):
            contents = json.dumps(contents)
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return write


@pytest.fixture
def ctrl_c_enabled():
    """A test run in the background inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def tables(tmp_path):
    return Tables(tmp_path)
