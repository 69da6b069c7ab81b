import pytest

from desk.desk import current_desk
from tests.desk.inline import InlineDesk


class PagesDesk(InlineDesk):
    trouble = None  # the app asks its supervisor, which here is the desk itself


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """The desk that pages find. It solves runs on the spot, since a worker takes seconds to start."""
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    monkeypatch.setattr("desk.desk.Desk", PagesDesk)
    yield current_desk()
    current_desk().close()
