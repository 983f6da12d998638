import meshio
import numpy as np
from shared.meshes import read


def test_another_format_still_loads_with_a_warning():
    meshio.Mesh(np.array([[0.0, 0], [0, 1], [2, 0]]), [("line", [[0, 2], [1, 2]])]).write("m.mesh")
    problem = read("m.mesh")
    assert len(problem.candidates()) == 2 and "not one that trusstopo tests" in str(problem)
