import pytest
from helpers import check, edit
from shared.steel import king_post

import trusstopo


def test_numbering_the_bars_anew_does_not_move_a_groups_limit():
    problem = king_post(groups=[{"bars": [5], "tension": 50e6}])
    edit("bars.csv", lambda rows: [row.update(bar=5 - k) for k, row in enumerate(rows)])
    assert check(trusstopo.analyse(problem, "d/bars.csv"), "stress").utilisation == pytest.approx(
        1.2
    )
    edit("nodes.csv", lambda rows: rows[3].update(y=2.99))
    with pytest.raises(trusstopo.InputError, match="do not meet in bars.pairs"):
        trusstopo.analyse(problem, "d/bars.csv")
