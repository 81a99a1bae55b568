import pytest


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """The user's own keys, known hosts and agent stay out of these tests."""
    (tmp_path / ".ssh").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    return tmp_path
