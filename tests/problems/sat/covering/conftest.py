import pytest

from satswarm.problems.sat.covering.search import filling, race


@pytest.fixture(autouse=True)
def short_patience(monkeypatch):
    """Runs end by stalling, and so on no clock."""
    monkeypatch.setattr(race, "_LEAST_PATIENCE", 3_000_000)
    monkeypatch.setattr(race, "_MOST_PATIENCE", 50_000_000)
    monkeypatch.setattr(race, "_PATIENCE_PER_TUPLE", 5_000)
    monkeypatch.setattr(filling, "_FIRST_CYCLE", 200_000)
