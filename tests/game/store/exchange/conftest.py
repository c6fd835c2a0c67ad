import pytest


@pytest.fixture(autouse=True)
def no_syncing(monkeypatch):
    """These tests write thousands of small files."""
    monkeypatch.setattr("os.fsync", lambda descriptor: None)


@pytest.fixture
def at(monkeypatch, tmp_path):
    """Switches to the named computer, and gives its data folder."""

    def switch(computer):
        monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / computer))
        return tmp_path / computer

    return switch
