import pytest
from helpers import cantilever

import trusstopo


@pytest.fixture
def problem():
    return trusstopo.Problem(
        **cantilever(loads=[{"at": [2, 1], "force": [0, -1]}], material={"compression": 0.5})
    )
