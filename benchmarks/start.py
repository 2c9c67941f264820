"""The command's help, against importing NumPy."""

import subprocess
import sys
from functools import partial

from .measure import COMMAND, Row, seconds

TARGET = 2


def rows():
    run = partial(subprocess.run, check=True, capture_output=True)
    own, peer = seconds(
        lambda: run([sys.executable, "-c", COMMAND, "--help"]),
        lambda: run([sys.executable, "-c", "import numpy"]),
    )
    text = f"elfin-omni --help: {own * 1e3:.0f} ms, {own / peer:.1f} x importing NumPy"
    yield Row(f"{text} (target: within {TARGET})", own / peer <= TARGET)
