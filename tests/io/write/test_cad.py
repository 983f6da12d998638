import ezdxf
from helpers import HOSTILE
from shared.awkward import awkward


def test_dxf_has_a_line_for_each_bar():
    result = awkward()
    result.save(".", "dxf")
    document = ezdxf.readfile("truss.dxf")
    assert not document.audit().has_errors and len(document.modelspace()) == len(result.bars)
    for line, bar, area, forces in zip(
        document.modelspace(), result.bars, result.areas, result.forces
    ):
        pulled, pushed, data = (
            forces.max() > 1e-8,
            forces.min() < -1e-8,
            [tag.value for tag in line.get_xdata("TRUSSTOPO")],
        )
        assert line.dxf.layer == (
            "BOTH" if pulled and pushed else "TENSION" if pulled else "COMPRESSION"
        )
        assert (list(line.dxf.end)[:2], data[:2], data[4]) == (
            result.nodes[bar[1]].tolist(),
            ["area", area],
            f"force_{HOSTILE}",
        )
