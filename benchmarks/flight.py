"""A million positions at 11 energies, against SpacePy's get_Lm alone in the same run."""

import os
import resource
import sys
import tempfile
import time

import numpy as np
import pandas as pd

import pysat_elfin_omni as peo

COUNT, PEER_COUNT, TARGET = 1_000_000, 10_000, 50


def seconds(work, repeats=3):
    """Return the best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def get_lm_seconds(orbit):
    """Return get_Lm's cost a point, in one process, on positions already in GEO."""
    import spacepy.coordinates
    import spacepy.irbempy
    import spacepy.time

    spacepy.config["ncpus"] = 1
    rows = slice(None, None, COUNT // PEER_COUNT)
    ticks = spacepy.time.Ticktock(orbit.time[rows].astype("M8[us]").tolist(), "UTC")
    place = spacepy.coordinates.Coords(orbit.geo_km()[rows] / 6371.2, "GEO", "car", use_irbem=True)
    return seconds(lambda: spacepy.irbempy.get_Lm(ticks, place, [90], extMag="0")) / PEER_COUNT


def main():
    print(f"first call for a new year: {seconds(lambda: peo.fly('iss'), 1):.1f} s")
    times = pd.date_range("2021-01-05", periods=COUNT, freq="10s")
    minutes = pd.date_range("2021-01-01", times[-1], freq="1min")
    synthetic_sme = pd.Series(np.random.default_rng(0).gamma(2, 120, len(minutes)), minutes)
    ratios = []
    for preset in ("van-allen-probes", "sun-synchronous"):
        orbit = peo.sample_orbit(preset, times[0], times[-1] + times.freq, "10s")
        peer = get_lm_seconds(orbit)
        for label, activity in (("fixed level", "moderate"), ("1-minute series", synthetic_sme)):
            own = seconds(lambda o=orbit, a=activity: peo.fly(o, activity=a)) / COUNT
            ratios.append(peer / own)
            print(
                f"{preset}, {label}: fly {own * 1e6:.2f} us a point, "
                f"get_Lm {peer * 1e6:.0f} us, ratio {peer / own:.0f}"
            )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"peak memory of the whole run: {peak_mb:.0f} MB")
    return 0 if min(ratios) >= TARGET and peak_mb < 1000 else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["ELFIN_OMNI_CACHE"] = cache
        sys.exit(main())
