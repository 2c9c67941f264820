"""Timing work in this process, and timing and weighing it in a new one."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

import psutil

from pysat_elfin_omni.geomag.table import cache_folder

COMMAND = "import sys; from pysat_elfin_omni.cli import main; sys.exit(main(sys.argv[1:]))"


class Run(NamedTuple):
    seconds: float
    megabytes: float


def seconds(work, repeats=3):
    """Return the best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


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
