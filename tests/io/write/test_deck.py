import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import needs
from shared.checked_trusses import plane, space


@pytest.mark.parametrize("make", [plane, space])
def test_calculix_gets_our_displacements_and_forces(make):
    needs(shutil.which("ccx"), "CalculiX")
    result = make()
    result.save(".", "inp")
    subprocess.run(["ccx", "truss"], check=True, capture_output=True)
    rows = re.findall(r"^ +\d+((?: +\S+E\S+){3})$", Path("truss.dat").read_text(), re.MULTILINE)
    moves = np.array([row.split() for row in rows], float).reshape(len(result.cases), -1, 3)
    moves = moves[..., : result.nodes.shape[1]]
    assert np.abs(moves - result.displacements).max() < 1e-5 * np.abs(moves).max()
    spans = np.diff(result.nodes[result.bars], axis=1)[:, 0]
    strains = (np.diff(moves[:, result.bars], axis=2)[:, :, 0] * spans).sum(2) / result.lengths**2
    forces = (210e9 * result.areas * strains).T
    assert np.abs(forces - result.forces).max() < 1e-4 * np.abs(forces).max()
