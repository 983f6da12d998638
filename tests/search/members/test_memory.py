from shared.members import screens_of, warren, welded

from trusstopo.search.members.memory import Memory


def test_a_layout_loses_promise_with_each_poor_try_and_regains_it_with_a_good_one():
    screens = screens_of(welded())
    layout, deeper = warren(screens).layout, warren(screens, depth=1.7).layout
    memory, other = Memory(), Memory()
    promises = []
    for _ in range(3):
        promises.append(memory.promise(deeper, 100.0, 0.05))
        memory.add(layout, 110.0)
    assert promises[0] == 1 > promises[1] > promises[2] > 0
    other.add(deeper, 99.0)
    memory.merge(other)
    assert memory.promise(layout, 100.0, 0.05) == 1
