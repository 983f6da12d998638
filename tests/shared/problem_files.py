"""Problem files for the commands to read."""

import json
from pathlib import Path

import numpy as np
from helpers import cantilever


def write(name="p.json", **changes):
    Path(name).write_text(json.dumps(cantilever(**changes), default=np.ndarray.tolist))
    return name
