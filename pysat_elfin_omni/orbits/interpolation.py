"""Positions between the samples of a table, wherever the samples resolve the orbit."""

import numpy as np
from scipy.interpolate import make_interp_spline

from ..constants import EARTH_GM_KM3_S2, FloatArray
from ..geomag.frames import length

# The widest step, in orbits, that a spline of each degree follows to about a kilometre.
_WIDEST_STEP = {1: 1 / 300, 2: 1 / 60, 3: 1 / 30, 4: 1 / 20, 5: 1 / 12}
_DAY_S = 86_400.0


def steps_in_orbits(seconds: FloatArray, position_km: FloatArray) -> FloatArray:
    """Return each step as a share of the circular period at its lower end.

    The period counts as a day at most, because most frames turn with the Earth.
    """
    radius = length(position_km)
    period = 2 * np.pi * np.sqrt(np.minimum(radius[:-1], radius[1:]) ** 3 / EARTH_GM_KM3_S2)
    return np.diff(seconds) / np.minimum(period, _DAY_S)


def is_resolved(steps: FloatArray) -> np.ndarray:
    """Return which steps are short enough to follow the orbit."""
    return steps <= _WIDEST_STEP[5]


def interpolate(seconds: FloatArray, position_km: FloatArray, wanted: FloatArray) -> FloatArray:
    """Return positions at the wanted times: NaN outside the table and inside its gaps."""
    result = np.full((len(wanted), 3), np.nan)
    order = np.argsort(wanted)
    ordered = wanted[order]
    steps = steps_in_orbits(seconds, position_km)
    breaks = np.flatnonzero(~is_resolved(steps)) + 1
    for start, stop in zip([0, *breaks], [*breaks, len(seconds)], strict=True):
        degree = min(stop - start - 1, 5)
        if degree < 1 or steps[start : stop - 1].max() > _WIDEST_STEP[degree]:
            continue
        rows = order[slice(*np.searchsorted(ordered, seconds[[start, stop - 1]]))]
        if len(rows):
            spline = make_interp_spline(seconds[start:stop], position_km[start:stop], k=degree)
            result[rows] = spline(wanted[rows])
    nearest = np.minimum(np.searchsorted(seconds, wanted), len(seconds) - 1)
    exact = seconds[nearest] == wanted
    result[exact] = position_km[nearest[exact]]
    return result
