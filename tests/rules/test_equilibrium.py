from shared.rod import rod_faults


def test_a_force_fails_if_it_does_not_balance_the_load():
    """19 leaves a twentieth of the load, and the check allows 1e-8 of it."""
    assert rod_faults("plastic", force=19) == ["case 'main' is out of equilibrium by 5.0e-02"]
    assert rod_faults("plastic", force=20 - 4e-7) == [
        "case 'main' is out of equilibrium by 2.0e-08"
    ]
    assert rod_faults("plastic", force=20 - 1e-7) == []


def test_a_force_fails_if_it_leaves_out_the_self_weight():
    """The foot takes half of 4 × 4 × 0.05 × 10, which is 4 of the 24 in all."""
    design = {"gravity": [0, -10]}
    assert rod_faults("plastic", area=4, force=20, design=design) == [
        "case 'main' is out of equilibrium by 1.7e-01"
    ]
    assert rod_faults("plastic", area=4, force=24, design=design) == []
