from pathlib import Path

import openpyxl
import pytest
from helpers import cantilever
from shared.csv_project import POINTS, PROBLEM, load
from shared.meshes import read

import trusstopo


@pytest.mark.parametrize(
    "variant",
    [
        *({"encoding": name} for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        {"newline": "\r\n"},
        {
            "nodes": "Joint ID,x,y\n2,0,1.5\n1,0,0\n3,2,0\n",
            "bars": "Node I,Node J,A,b\n1,3,2,1\n2,3,2,1\n",
        },
        {"nodes": "# y,x\n0,0\n# the top, 1 of 2\n1.5,0\n0,2\n"},
        {"nodes": " X , Y \n 0 , 0\n0, 1.5 \n\n,\n2,0"},
        {"nodes": "x;y\n0;0\n0;1,5\n2;0\n", "bars": "1;3\n2;3\n"},
        {"nodes": "0\t0\n0\t1,5\n2\t0\n", "bars": "1 3\n2 3\n"},
        {"nodes": "Nœuds du pont, 2024\n\nx (m),y (m)\n0,0\n0,1.5\n2,0\n"},
        {
            "nodes": "Y,note,Node,X\n0,tip,3,2\n0,,1,0\n1.5,top,2,0\n",
            "bars": "to,bar,from\n3,2,2\n3,1,1\n",
        },
        {"nodes": "1,0,0\n2,0,1.5\n3,2,0\n", "bars": "1,1.0,3.0\n2,2.0,3.0\n"},
        {"nodes": ',x,y\n0,0,0\n1,0,"1,5"\n2,2,0\n'},
        {
            "problem": PROBLEM.replace('"xy"', '" XY "')
            .replace('"plastic"', '"Plastic "')
            .replace("[material]\ntension", "[Material]\nTension")
            .replace("[3]", "[3.0]")
        },
    ],
)
def test_files_as_people_save_them(variant):
    problem = load(**variant)
    assert (problem.name, problem.nodes.tolist(), problem.candidates().tolist()) == (
        "Pont été",
        POINTS,
        [[0, 2], [1, 2]],
    )
    assert trusstopo.solve(problem).objective == pytest.approx(10.25 / 1.5)


@pytest.mark.parametrize(
    ("variant", "words"),
    [
        ({"nodes": "x,y\n0,0\n0,1,5\n2,0\n"}, "line 3: more values"),
        ({"nodes": "x;y\n0;0\n0;1,5\n2.000;0\n"}, "one decimal mark"),
        ({"nodes": 'x,y\n0,0\n0,"1,500"\n2,0\n'}, "thousands separator"),
        ({"nodes": "x,y\n0,0\n0,nan\n2,\n"}, "line 3, column 2: 'nan'.*\n.*line 4, column 2"),
        ({"nodes": "x,y\n#DIV/0!,0\n0,1.5\n2,0\n3,3\n"}, "line 2, column 1: '#DIV/0!'"),
        ({"nodes": "0,\n0,1.5\n2,0\n3,3\n"}, "line 1, column 2"),
        ({"nodes": "Punkt,x,y,Ort\n2,0,1.5,1\n1,0,0,2\n3,2,0,3\n"}, "could both number the rows"),
        ({"nodes": "x;y\n0;0\n0;1.500\n2.000;0\n"}, "thousands separator"),
        ({"nodes": "x (m),y (mm)\n0,0\n0,1500\n2,0\n"}, "different units"),
        ({"nodes": "0,O\n0,1.5\n2,0\n3,3\n"}, "line 1, column 2: 'O'"),
        ({"nodes": "id,x,y\n10,0,0\n20,0,1.5\n10,2,0\n"}, "line 4: the id 10 is used above"),
        ({"nodes": "north,east\n0,0\n0,1.5\n2,0\n"}, "header north, east"),
        ({"bars": "node1,node2\n0,2\n1,2.5\n"}, "'2.5' is not a whole number"),
        ({"bars": "node1,node2\n0,2\n1,2\n"}, "bars.csv, line 2: there is no node 0"),
        ({"problem": PROBLEM.replace("bars.csv", "gone.csv")}, "gone.csv: no such file"),
        (
            {"problem": PROBLEM.replace("tension = 1", "tension = 1,5")},
            "p.toml: not valid TOML.*line 7",
        ),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused(variant, words):
    with pytest.raises(trusstopo.InputError, match=words):
        load(**variant)


@pytest.mark.parametrize(
    ("nodes", "bars"),
    [
        ("x,y,Knoten\n0,0,10\n0,1,20\n2,0,5\n", "from,to,Stab\n10,5,7\n20,5,9\n"),
        ("joint,x,y\nA,0,0\nB,0,1\nC,2,0\n", "start,end\nA,C\nB,C\n"),
        ("id,x,y\n0,0,0\n1,0,1\n2,2,0\n", "i,j\n0,2\n1,2\n"),
        ("x,y,heat\n0,0,10\n0,1,20\n2,0,5\n", "i,j\n1,3\n2,3\n"),
    ],
)
def test_tables_with_ids_of_their_own_as_text_and_as_sheets(nodes, bars):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "on this model"])
    for name, text in (("n", nodes), ("b", bars)):
        Path(f"{name}.csv").write_text(text)
        sheet = book.create_sheet(name)
        for line in ["A title", "", *text.splitlines()]:
            sheet.append([float(cell) if cell.isdecimal() else cell for cell in line.split(",")])
    book.save("m.xlsx")
    for points, pairs in (("n.csv", "b.csv"), ("m.xlsx", "m.xlsx")):
        problem = trusstopo.Problem(**cantilever(nodes={"points": points}, bars={"pairs": pairs}))
        assert problem.nodes.tolist() == [[0, 0], [0, 1], [2, 0]]
        assert problem.candidates().tolist() == [[0, 2], [1, 2]]
    book["n"].append(["=1+1", "=2+2", "=3+3"])
    book.save("m.xlsx")
    with pytest.raises(trusstopo.InputError, match=r"line 7, column \d: '=\d\+\d' is not"):
        trusstopo.Problem(**cantilever(nodes={"points": "m.xlsx"}))


@pytest.mark.parametrize(
    ("nodes", "bars", "words"),
    [
        ("id,x,y\nA,0,0\nB,0,1\nC,2,0", "A,B\nB,C\nA,C", "its heading could be a bar"),
        ("Node ID x y load\n1 0 0 0\n2 0 1 0\n3 2 0 5", "1,3\n2,3", "5 words for 4 columns"),
        ('x,y,note\n0,0,pin\n0,1,"pin\n2,0,tip\n3,3,end', "1,2", "a quote in line 3"),
        ("No,Node,x,y\n1,3,0,0\n2,1,0,1\n3,2,2,0", "1,3\n2,3", "could both number"),
    ],
)
def test_a_table_that_could_lose_or_mix_rows_is_refused(nodes, bars, words):
    Path("n.csv").write_text(nodes)
    Path("b.csv").write_text(bars)
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.Problem(**cantilever(nodes={"points": "n.csv"}, bars={"pairs": "b.csv"}))


def test_bars_beside_a_count_of_rows_from_zero():
    Path("n.csv").write_text(",x,y\n0,0,0\n1,0,1\n2,2,0\n3,1,1")
    for bars, is_doubtful in (("0,2\n1,2", False), ("1,3\n2,3", True)):
        Path("b.csv").write_text(bars)
        problem = trusstopo.Problem(
            **cantilever(nodes={"points": "n.csv"}, bars={"pairs": "b.csv"})
        )
        assert problem.candidates().tolist() == [[0, 2], [1, 2]]
        assert ("Warning" in str(problem)) == is_doubtful


def test_a_table_of_nodes_in_another_unit_gets_a_warning():
    Path("n.csv").write_text("x (mm),y (mm)\n0,0\n0,1\n2,0\n")
    problem = read("", nodes={"points": "n.csv"}, units={"length": "m"})
    assert "n.csv says that it is in mm, and units.length is m" in str(problem)
