import os
import subprocess
import sys

from helpers import ROOT
from shared.awkward import awkward

NOTEBOOK = """
from ipykernel.inprocess.manager import InProcessKernelManager
import json, os, sys
manager = InProcessKernelManager()
manager.start_kernel()
client = manager.client()
client.start_channels()
counts = []
for cell in sys.argv[1:]:
    client.execute(cell)
    messages = client.iopub_channel.get_msgs()
    counts.append(sum("image/png" in message["content"].get("data", {}) for message in messages))
os.write(1, json.dumps(counts).encode())
"""


def test_a_notebook_shows_each_figure_once():
    cells = [
        "import trusstopo; r = trusstopo.solve(trusstopo.load('B-10'))",
        "r.plot()",
        "from matplotlib import pyplot; pyplot.plot([1, 2]);",
        "figure = r.plot_stresses()",
    ]
    settings = {"MPLBACKEND": "module://matplotlib_inline.backend_inline", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", NOTEBOOK, *cells]
    assert subprocess.check_output(command, env=os.environ | settings).endswith(b"[0, 1, 1, 1]")


def test_jupyter_shows_the_picture_and_the_summary():
    page = awkward()._repr_html_()
    assert "data:image/png" in page and "proven gap" in page and "<b>" not in page
