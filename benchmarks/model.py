"""jomni on a million random places at 11 energies, against one np.exp of the output's size."""

import numpy as np

import pysat_elfin_omni as peo

from .measure import Row, seconds

TARGET = 3


def rows():
    rng, shape = np.random.default_rng(0), (1_000_000, 1)
    place = np.geomspace(60, 1500, 11), rng.uniform(1.5, 10, shape), rng.uniform(150, 2e4, shape)
    ae_star = rng.gamma(2, 120, shape)
    logarithms = np.log(peo.jomni(*place, ae_star=ae_star))
    peer, *own = seconds(
        lambda: np.exp(logarithms),
        lambda: peo.jomni(*place, activity="active", index="ae_star"),
        lambda: peo.jomni(*place, ae_star=ae_star),
    )
    for label, total in zip(("one level", "an AE* for each place"), own, strict=True):
        text = f"jomni with {label}: {total * 1e3:.0f} ms, {total / peer:.1f} x np.exp"
        yield Row(f"{text} (target: within {TARGET})", total / peer <= TARGET)
