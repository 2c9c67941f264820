"""Timing work in this process, and timing and weighing it in a new one."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
import timeit
from typing import NamedTuple

import psutil

from pysat_elfin_omni.geomag.table import cache_folder

COMMAND = "import sys; from pysat_elfin_omni.cli import main; sys.exit(main(sys.argv[1:]))"


class Run(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    text: str
    met: bool = True


def seconds(*works, repeats=7):
    """Return each work's best time. They take turns, so that a busy spell slows all alike."""
    times = [[timeit.timeit(work, number=1) for work in works] for _ in range(repeats)]
    return [min(column) for column in zip(*times, strict=True)]


def scaling(label, whole, tenth, most_megabytes):
    """Return the row that says whether time is linear and memory flat."""
    slower, larger = whole.seconds / tenth.seconds, whole.megabytes / tenth.megabytes
    return Row(
        f"{label}: {whole.seconds:.0f} s and {whole.megabytes:.0f} MB, which is {slower:.1f} x and "
        f"{larger:.2f} x a tenth of it (target: 11 x, 1.2 x and {most_megabytes} MB at most)",
        slower <= 11 and larger <= 1.2 and whole.megabytes < most_megabytes,
    )


def in_new_process(code, *arguments):
    """Run code with a scratch home, and return its time and its peak memory with its children."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as log:
        environment = {**os.environ, "HOME": home, "ELFIN_OMNI_CACHE": str(cache_folder())}
        command = [sys.executable, "-c", code, *map(str, arguments)]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
                process.wait(0.1)
        log.seek(0)
        if process.returncode:
            raise RuntimeError(log.read())
        return Run(time.perf_counter() - start, peak / 1e6)
