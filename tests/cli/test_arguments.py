import subprocess
import sys

from helpers import ROOT


def test_help_imports_nothing_heavy():
    code = (
        "import sys, trusstopo.cli; trusstopo.cli.parser().format_help(); "
        "print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"
