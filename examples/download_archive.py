"""Fetch both ELFIN probes' level 2 and state files into pysat's data folder.

    python examples/download_archive.py 2020-01-01 2022-12-31

Run it again after an interruption: it fetches only what is missing.
"""

import datetime as dt
import sys

import pysat

import pysat_elfin_omni as peo

if not pysat.params["data_dirs"]:
    sys.exit("First set pysat.params['data_dirs'] to the absolute path of a folder.")
first, last = map(dt.datetime.fromisoformat, sys.argv[1:])
for probe in "ab":
    elfin = pysat.Instrument(inst_module=peo.instruments.elfin_epd, tag="l2", inst_id=probe)
    elfin.download(first, last)
    print(f"{len(elfin.files.files)} days of probe {probe.upper()} in {elfin.files.data_path}")
