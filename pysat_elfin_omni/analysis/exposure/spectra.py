"""A spectrum between the energies at which it is known, as a power law from each to the next."""

import itertools
from typing import Any

import numpy as np

from ...constants import FloatArray
from ...errors import InputError
from ...model.validity import energy_flags

WIDEST_RATIO = 2.0  # between neighbouring energies


def known_between(energy_kev: FloatArray, low_kev: float, high_kev: float) -> bool:
    """Return whether the model's energies among some span a band, closely enough to integrate."""
    known = np.sort(energy_kev[energy_flags(energy_kev) == 0])
    if len(known) < 2 or not known[0] <= low_kev < high_kev <= known[-1]:
        return False
    crossed = (known[1:] > low_kev) & (known[:-1] < high_kev)
    return bool((known[1:] / known[:-1])[crossed].max() <= WIDEST_RATIO)


def band_of(energy_kev: FloatArray, band_kev: Any) -> tuple[float, float] | None:
    """Return the band asked for, or else the widest, if the energies allow one."""
    if band_kev is None:
        known = energy_kev[energy_flags(energy_kev) == 0]
        band = float(known.min(initial=np.inf)), float(known.max(initial=0))
        return band if known_between(energy_kev, *band) else None
    if np.shape(band_kev) != (2,):
        raise InputError("band_kev must be two energies in keV, the lower first")
    low, high = map(float, band_kev)
    if not known_between(energy_kev, low, high):
        raise InputError(
            f"the band from {low:g} to {high:g} keV must lie within 60-1500 keV and within the "
            f"energies flown, which may be a factor of {WIDEST_RATIO:g} apart at most. The default "
            "energies serve any band."
        )
    return low, high


def band_integral(
    energy_kev: FloatArray, spectra: FloatArray, band_kev: tuple[float, float]
) -> FloatArray:
    """Integrate spectra per MeV over a band. Energy is their first axis."""
    order = np.argsort(energy_kev)
    total = np.zeros(spectra.shape[1:])
    for lower, upper in itertools.pairwise(order):
        start, stop = energy_kev[[lower, upper]]
        low, high = max(start, band_kev[0]), min(stop, band_kev[1])
        if low >= high:
            continue
        positive = (spectra[lower] > 0) & (spectra[upper] > 0)
        ratio = np.where(positive, spectra[upper], 1) / np.where(positive, spectra[lower], 1)
        power = 1 + np.log(ratio) / np.log(stop / start)  # of E J, which is integrated over ln E
        power = np.where(power == 0, 1e-200, power)
        at_low = spectra[lower] * start / 1000
        if low > start:
            at_low = at_low * (low / start) ** power
        total += np.where(positive, at_low * np.expm1(power * np.log(high / low)) / power, 0)
    return total
