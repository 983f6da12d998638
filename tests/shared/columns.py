"""Columns for the standards' worked examples."""

from pathlib import Path

from helpers import check

import trusstopo

# From the AISC Shapes Database v16.0, with the radii of gyration that the examples use.
SHAPES = """AISC_Manual_Label,W,A,d,bf,tw,tf,kdes,Ht,B,tdes,rx,ry
W14X99,99,29.1,14.2,14.6,0.485,0.78,1.38,–,–,–,6.17,3.71
W14X109,109,32.0,14.3,14.6,0.525,0.86,1.46,–,–,–,6.22,3.73
W14X120,120,35.3,14.5,14.7,0.59,0.94,1.54,–,–,–,6.24,3.74
W14X132,132,38.8,14.7,14.7,0.645,1.03,1.63,–,–,–,6.28,3.76
W14X145,145,42.7,14.8,15.5,0.68,1.09,1.69,–,–,–,6.33,3.98
W16X31,31,9.13,15.9,5.53,0.275,0.44,0.842,–,–,–,6.41,1.17
HSS12X8X3/16,24.73,6.76,–,–,–,–,–,12,8,0.174,4.56,3.35
"""
AMERICAN = {"units": {"length": "in", "force": "kip"}, "buckling": {"rule": "aisc360"}}
A992 = {"young": 29000, "tension": 50}
S355 = {"young": 210e3, "tension": 355}


def column(length, load, material=S355, **tables):
    """By default in N and mm, under the Eurocode."""
    Path("shapes.csv").write_text(SHAPES, encoding="utf-8")
    return {
        "units": {"length": "mm", "force": "N"},
        "nodes": {"points": [[0, 0], [0, length]]},
        "bars": {"pairs": [[1, 2]]},
        "material": material,
        "buckling": {"rule": "en1993"},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [2], "fix": "x"}],
        "loads": [{"nodes": [2], "force": [0, -load]}],
        "design": {"keep": ["bars", "joints"]},
    } | tables


def existing(tables, **group):
    problem = trusstopo.Problem(**tables, groups=[{"bars": [1], **group}])
    return trusstopo.analyse(problem, problem._ground.properties.groups.area).result


def strut_of(tables, **group):
    return check(existing(tables, **group), "strut buckling")


def american(length, load=1, **tables):
    """A column under LRFD, in kips and inches."""
    return column(length, load, A992 | {"resistance_factor": 0.9}, **AMERICAN | tables)


def in_space(tables):
    """The same column, in a space truss."""
    return tables | {
        "nodes": {"points": [[0, *point] for point in tables["nodes"]["points"]]},
        "supports": [{"nodes": [1], "fix": "xyz"}, {"nodes": [2], "fix": "xy"}],
        "loads": [{"nodes": [2], "force": [0, *tables["loads"][0]["force"]]}],
    }
