"""ELFIN, both Van Allen Probes, OMNI and the model in one pysat Constellation.

    python examples/multi_mission.py 2019-09-08

It needs pysatNASA and pysat's data folder, and OMNI's 5-minute file for that month and the three
days before. ELFIN and the probes overlap from late 2018 to October 2019.
"""

import datetime as dt
import sys

import pysat
from pysatNASA.instruments import omni_hro

import pysat_elfin_omni as peo

day = dt.datetime.fromisoformat(sys.argv[1])
omni = pysat.Instrument(inst_module=omni_hro, tag="5min")
elfin = pysat.Instrument(inst_module=peo.instruments.elfin_epd, tag="jomni", inst_id="a")
probes = [
    pysat.Instrument(inst_module=peo.instruments.rbsp_mageis, tag="l2", inst_id=probe)
    for probe in "ab"
]
model = pysat.Instrument(inst_module=peo.instruments.elfin_omni, ephemeris=probes[0], activity=omni)
for inst in (elfin, *probes):
    inst.download(day, day)

constellation = pysat.Constellation(instruments=[omni, elfin, *probes, model], index_res=60)
constellation.load(date=day)

print(f"Model along probe A: mean {model['jomni'].sel(energy=500).mean():.2e} at 500 keV")
print(peo.compare([elfin, *probes], activity=omni).metrics_by("source"))
print(peo.conjunctions(elfin, probes[0], mlt_tolerance_h=3, time_tolerance="2h"))
