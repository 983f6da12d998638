import numpy as np
import pytest
from shared.members import DECK, screens_of, straight_lines, warren, welded

from trusstopo.search.members.edits import Editor, is_sound
from trusstopo.search.members.settings import MemberSettings


def editor_of(screens):
    return Editor(screens.problem, screens.stock, np.random.default_rng(0))


def test_a_kink_adds_two_members_and_straightening_takes_them_away():
    screens = screens_of(welded())
    editor = editor_of(screens)
    bent = editor.edited(warren(screens), "kink")
    assert straight_lines(bent.layout) == 12
    straight = [editor.edited(bent, "straighten") for _ in range(5)]
    assert 10 in [straight_lines(each.layout) for each in straight if each]


@pytest.mark.parametrize("name", [name for name, _ in MemberSettings().edit_weights])
def test_an_edit_leaves_a_sound_symmetric_design(name):
    holds = [DECK, {"price": 60}, {"at": [4, -1.5]}, {"at": [8, -1.5]}]
    screens = screens_of(welded(lateral_supports=holds))
    editor = editor_of(screens)
    parent = warren(screens)
    parent = editor.edited(parent, "kink") if name == "straighten" else parent
    found = list(filter(None, (editor.edited(parent, name) for _ in range(8))))
    # Any other bar would cross one, and there is no other support.
    assert found or name in ("swap", "add_bar", "add_support")
    for design in found:
        layout = design.layout
        assert is_sound(screens.problem, layout) and set(design.picks) <= set(parent.picks)
        assert np.allclose(layout.nodes[layout.images[1]], layout.nodes * [-1, 1] + [12, 0])
        assert np.array_equal(design.bought[layout.images[1]], design.bought)
