"""Print the model's fluence over AE8-min's for a week of each preset orbit. It needs aep8.

python examples/compare_orbits.py [PRESET ...]
"""

import sys
import warnings

import pysat_elfin_omni as peo

PRESETS = ("iss", "elfin", "sun-synchronous", "gto", "molniya", "gps", "van-allen-probes")
ENERGIES_KEV = [60, 100, 200, 500, 1000, 1500]

print(f"{'orbit':17}{'samples':8}{'time':>5}", *(f"{energy:>4} keV" for energy in ENERGIES_KEV))
for preset in sys.argv[1:] or PRESETS:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Low-orbit warning")  # the table shows just that
        report = peo.exposure(preset, ENERGIES_KEV, "moderate", stop="2021-01-08", ae8="min")
    subsets = {"all": "", "trapped": "_trapped"}
    if report.coverage_trapped > 0.9 * report.coverage:
        del subsets["trapped"]
    for label, suffix in subsets.items():
        ratios = (report[f"fluence{suffix}"] / report[f"ae8_fluence{suffix}"]).values
        share = report[f"coverage{suffix}"].item()
        print(f"{preset:17}{label:8}{share:5.0%}", *(f"{float(f'{r:.2g}'):8g}" for r in ratios))
