"""Two years of one probe's MagEIS spins, against reading the same synthetic files."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from synthetic import mageis

from .measure import Row, in_new_process

READ = """
import sys, pathlib, cdflib
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.cdf")):
    cdf = cdflib.CDF(path)
    for name in cdf.cdf_info().zVariables:
        cdf.varget(name)
"""
INSTRUMENT = """
import sys, pysat, pysat_elfin_omni as peo
pysat.params["data_dirs"] = sys.argv[1]
folder = sys.argv[1] + "/rbspa/l2/ect/mageis/sectors/rel03"
inst = pysat.Instrument(
    inst_module=peo.instruments.rbsp_mageis, tag="l2", inst_id="a", data_dir=folder
)
"""
LOAD = INSTRUMENT + "for day in inst.files.files.index: inst.load(date=day.to_pydatetime())"
COMPARE = INSTRUMENT + "assert abs(peo.{}(inst).metrics.bias - 0.5) < 0.01"
FILES = """
import sys, pathlib, pysat_elfin_omni as peo
files = sorted(pathlib.Path(sys.argv[1]).rglob("*.cdf"))
assert abs(peo.compare_equatorial(files).metrics.bias - 0.5) < 0.01
"""


def write(folder, day):
    mageis.write_day(folder, "a", day, mageis.records(day, step_s=10.9), compress=3)


def rows(days=730):
    with tempfile.TemporaryDirectory() as folder:
        with ProcessPoolExecutor() as pool:
            list(
                pool.map(
                    write, [Path(folder)] * days, np.datetime64("2017-01-01") + np.arange(days)
                )
            )
        read, load = (in_new_process(code, folder).seconds for code in (READ, LOAD))
        yield Row(f"{days} synthetic MagEIS days: pysat loads them in {load:.0f} s")
        for label, code in (
            ("compare(instrument)", COMPARE.format("compare")),
            ("compare_equatorial(instrument)", COMPARE.format("compare_equatorial")),
            ("compare_equatorial(files)", FILES),
        ):
            run = in_new_process(code, folder)
            yield Row(
                f"{label}: {run.seconds:.0f} s, {run.seconds / load:.2f} x that load "
                f"({run.seconds / read:.1f} x bare cdflib), {run.megabytes:.0f} MB "
                "(target: within 2, and 2000 MB)",
                run.seconds <= 2 * load and run.megabytes < 2000,
            )
