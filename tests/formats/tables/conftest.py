import pytest
from schedcore._base.flags import on_command_line


@pytest.fixture(autouse=True)
def messages_name_flags():
    """As planners see them. `tests/solving/test_embedding.py` has the wording for Python."""
    with on_command_line():
        yield


@pytest.fixture
def read(tables):
    """The instance and what is said of it, with the machines that the tables name."""
    return lambda jobs, **options: tables.noting(jobs, **{"machines": None} | options)
