import pytest

from tests.support.linking import World


@pytest.fixture
def world(tmp_path, monkeypatch):
    return World(tmp_path, monkeypatch)


@pytest.fixture
def linked(world):
    """Ann's home and the clinic, with nothing left to exchange."""
    world.link()
    world.settle()
    return world
