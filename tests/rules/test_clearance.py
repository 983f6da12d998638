from helpers import faults
from shared.sideways import analysed, column
from shared.steel import gable, panel


def test_diagonals_fail_if_they_cross_without_leave():
    both = [[1, 4], [2, 3]]
    assert faults(panel(both)) == ["crossings: 1 at bars 4 and 5, where none is allowed"]
    assert faults(panel(both, design={"crossings": True})) == []
    assert faults(panel(both[:1])) == []


def test_a_bar_fails_if_it_passes_through_a_joint():
    pairs = [[1, 2], [2, 3], [1, 4], [3, 4], [2, 4]]
    assert faults(gable(pairs=[*pairs, [1, 3]])) == [
        "overlaps: 1 at bar 6 and node 2, where none is allowed"
    ]
    assert faults(gable(pairs=pairs)) == []


def keep_out_notes(shape, axes=2, **group):
    """A bar along x with a section 200 mm deep and 100 mm wide."""
    tables = column(
        None,
        nodes={"points": [[0] * axes, [4] + [0] * (axes - 1)]},
        supports=[{"nodes": [1], "fix": "xyz"[:axes]}, {"nodes": [2], "fix": "xyz"[1:axes]}],
        loads=[{"nodes": [2], "force": [1e3] + [0] * (axes - 1)}],
        groups=[{"bars": [1], "section": "RHS 200x100x5", **group}],
        domain={"keep_out": [shape]},
    )
    result = analysed(tables, None)
    assert (result.status, result.warnings) == ("passes", ())
    return " ".join(note for note in result.notes if note.startswith("Keep-outs"))


def test_a_note_tells_how_far_a_section_reaches_into_a_keep_out():
    duct = {"shape": "disc", "center": [1.3, 0.57], "radius": 0.5}
    assert "bar 1 by 30 mm." in keep_out_notes(duct, turned=False)
    assert not keep_out_notes(duct, turned=True)
    touching = {"shape": "rectangle", "min": [3, 0], "max": [3.5, 1]}
    assert "bar 1 by 50 mm." in keep_out_notes(touching, turned=True)
    pipe = {"shape": "cylinder", "start": [1, -1, 0.26], "end": [2, 1, 0.26], "radius": 0.2}
    assert "bar 1 by 40 mm." in keep_out_notes(pipe, 3)
