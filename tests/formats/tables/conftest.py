import pytest
from schedcore._base.flags import on_command_line


@pytest.fixture(autouse=True)
def messages_name_flags():
    """As planners see them. `tests/solving/test_embedding.py` has the wording for Python."""
    with on_command_line():
        yield
