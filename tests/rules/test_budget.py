from shared.rod import rod_faults


def test_a_truss_fails_beyond_its_budget():
    """The rod's volume is 2 × 4."""
    assert rod_faults("compliance", design={"volume": 7.999999}) == [
        "the volume exceeds the budget"
    ]
    assert rod_faults("compliance", design={"volume": 8}) == []
