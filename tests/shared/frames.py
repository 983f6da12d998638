"""Small frames with listed bars."""


def frame(points, pairs, **tables):
    material = {"young": 1000, "tension": 10}
    return {"nodes": {"points": points}, "bars": {"pairs": pairs}, "material": material} | tables


def arch(**changes):
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [2], "normal": [-1, 1]}]
    tables = {"supports": supports, "loads": [{"nodes": [3], "force": [0, -10]}]} | changes
    return frame([[0, 0], [4, 0], [2, 2]], [[1, 2], [1, 3], [2, 3]], **tables)


def braced_bay(**group):
    loads = [
        {"case": "r", "nodes": [3], "force": [8, 0]},
        {"case": "l", "nodes": [4], "force": [-8, 0]},
    ]
    return frame(
        [[0, 0], [4, 0], [0, 3], [4, 3]],
        [[1, 3], [2, 4], [3, 4], [1, 4], [2, 3]],
        supports=[{"nodes": [1, 2], "fix": "xy"}],
        loads=loads,
        groups=[{"bars": [4, 5], "compression": 0} | group],
        design={"volume": 1},
    )
