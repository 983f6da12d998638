"""A problem whose nodes and bars are in CSV files."""

from pathlib import Path

import trusstopo

POINTS = [[0, 0], [0, 1.5], [2, 0]]
PROBLEM = """name = "Pont été"
[nodes]
points = "my nodes.csv"
[bars]
pairs = "bars.csv"
[material]
tension = 1
[[supports]]
where = { x = 0 }
fix = "xy"
[[loads]]
nodes = [3]
force = [0, -1]
[design]
model = "plastic"
"""


def load(
    nodes="x,y\n0,0\n0,1.5\n2,0\n",
    bars="node1,node2\n1,3\n2,3\n",
    problem=PROBLEM,
    encoding="utf-8",
    newline="\n",
):
    folder = Path("my project")
    folder.mkdir(exist_ok=True)
    for name, text in {"my nodes.csv": nodes, "bars.csv": bars, "p.toml": problem}.items():
        (folder / name).write_text(text, encoding, newline=newline)
    return trusstopo.load(folder / "p.toml")


def at(point, force=(0, -1)):
    return [{"at": point, "force": force}]
