from pathlib import Path

import pytest
from helpers import cantilever
from shared.meshes import FRAME, loaded, read

import trusstopo


def test_a_three_node_abaqus_bar_spans_its_ends():
    nodes = "*NODE\n1, 0, 0\n2, 1, 0\n3, 2, 0\n"
    Path("bar.inp").write_text(nodes + "*ELEMENT, TYPE=T3D3\n1, 1, 2, 3\n")
    assert trusstopo.Problem(**cantilever(nodes={"mesh": "bar.inp"})).candidates().tolist() == [
        [0, 2]
    ]


def test_generated_nodes_and_elements_in_a_local_system():
    text = """*System\n1, 1, 0, 1, 2, 0\n*Node, system=C\n1, 0\n3, 2\n11, 1, 90
    *System\n*Node\n13, 0, 3\n*Ngen, nset=a\n1, 3\n*Ngen, nset=b\n11, 13\n*Nfill\na, b, 2, 5
    *Element, type=T2D2\n1, 1, 2\n*Elgen\n1, 2, 1, 1, 2, 10, 2"""
    problem = read("m.inp", text)
    assert problem.nodes[problem.candidates()].reshape(-1, 4).tolist() == [
        [1, 1, 1, 2], [1, 2, 1, 3], [0, 1, 0, 2], [0, 2, 0, 3],
    ]  # fmt: skip
    assert len(problem.nodes) == 9


def test_instances_share_the_nodes_where_they_meet():
    placing = "".join(
        f"*Instance, name=I{k}, part=P\n{2 * k}, 0, 0\n*End Instance\n" for k in (0, 1)
    )
    text = f"*Part, name=P\n{FRAME}*Nset, nset=tip\n5\n*End Part\n"
    text += f"*Assembly\n{placing}*Node\n5, 9, 9, 9\n*End Assembly"
    problem = read("m.inp", text, loads=[{"set": "I1.tip", "force": [0, 1]}])
    assert problem.nodes.tolist() == [[0, 0], [0, 1], [2, 0], [2, 1], [4, 0]] and loaded(
        problem
    ) == [4]
    assert "I0.5 and I1.10" in str(problem) and "points off the plane" in str(problem)
    for selection in ({"labels": ["i1.5"]}, {"nodes": [6]}):
        assert loaded(read("m.inp", loads=[selection | {"force": [0, 1]}])) == [4]
    for selection in ({"labels": [5]}, {"set": "tip"}):
        with pytest.raises(trusstopo.InputError, match="several .* write"):
            read("m.inp", loads=[selection | {"force": [0, 1]}])


def test_check_says_what_was_passed_over_and_a_broken_set_is_refused():
    text = FRAME + "*Element, type=SPRINGA\n9, 10, 20\n*Boundary\n10, 1, 2\n*Nset, nset=s\n5, 6"
    words = " ".join(str(read("m.inp", text)).split())
    assert "as Abaqus: 3 nodes, 2 bars" in words and "passed over SPRINGA, *BOUNDARY" in words
    assert "line 8: SPRINGA joins nodes but is no bar" in words
    with pytest.raises(trusstopo.InputError, match="line 13: node 6 is not defined"):
        read("m.inp", loads=[{"set": "s", "force": [0, 1]}])
