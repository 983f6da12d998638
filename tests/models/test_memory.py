import pytest

import trusstopo


def test_a_solve_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("trusstopo.models.memory.available", lambda: 1e8)
    with pytest.raises(
        trusstopo.InputError, match=r"needs about [\d.]+ GB .* reduce the 20,301 nodes"
    ):
        trusstopo.solve(trusstopo.load("cantilever-200x100"))
