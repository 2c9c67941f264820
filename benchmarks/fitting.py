"""A synthetic archive of the paper's size, from files to model, against reading its files."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from synthetic import survey

from .comparison import READ
from .measure import COMMAND, in_new_process

ZONES_A_DAY, SPINS_A_ZONE = 10, 162  # 7.6 minutes: 9,300 zones give 3.0 million half spins


def write(folder, probe, day):
    survey.write_day(folder, probe, day, ZONES_A_DAY, SPINS_A_ZONE)


def main(days=465):
    dates = np.datetime64("2021-01-01") + np.arange(days)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with ProcessPoolExecutor() as pool:
            for probe in "ab":
                list(pool.map(write, [folder] * days, probe * days, dates))
        sme = survey.write_sme(folder / "sme.csv", dates[0], dates[-1])
        read = in_new_process(READ, folder).seconds
        print(f"cdflib reads {2 * days} synthetic days in {read:.0f} s")
        for count in (days // 10, days):
            span = ["--stop", dates[0] + count, "-o", folder / f"{count}.json", "--workers", 2]
            run = in_new_process(COMMAND, "fit", folder, "--activity", sme, *span)
            print(
                f"fit of {2 * count * ZONES_A_DAY:,} zones: {run.seconds:.0f} s, "
                f"{run.seconds / read * days / count:.0f} x reading them, {run.megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
