"""Equations 7 and 8 and the MLT modulation. Arguments broadcast, and nothing here checks them.

``row`` has the coefficients B, C0 to C9 and K along its first axis. The printed coefficients
cancel strongly, so everything is float64.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..constants import EARTH_RADIUS_KM, FloatArray

Terms = list[tuple[FloatArray, FloatArray]]  # to be summed: a factor of L times one of energy

BLEND_START_L, BLEND_END_L = 3.25, 3.6


def shell_exponent(row: FloatArray, l_shell: FloatArray) -> FloatArray:
    """Return C0 + C(L), the part of Equation 8 that is free of energy."""
    c0, c1, c2, c3, c4, c5 = row[1:7]
    return c0 + l_shell * (c1 + l_shell * (c2 + l_shell * c3)) + (c4 + c5 / l_shell) / l_shell


def inner_terms(row: FloatArray, l_shell: FloatArray, ln_e: FloatArray) -> Terms:
    """Return the terms of C(E, L) in domain 0 (Equation 8), with E in keV."""
    c6, _, c8, c9 = row[7:11]
    return [(c6, ln_e), (3.5 - l_shell, c8 * ln_e**2 + c9 * ln_e**3)]


def outer_terms(row: FloatArray, l_shell: FloatArray, ln_e: FloatArray) -> Terms:
    """Return the one term of C(E, L) in domain 1 (Equation 8), with E in keV."""
    c6, c7, c8, c9 = row[7:11]
    return [(l_shell, c6 * np.sqrt(ln_e) + c7 / ln_e + c8 * ln_e**2 + c9 * ln_e)]


def exponent(row: FloatArray, l_shell: FloatArray, ln_e: FloatArray, inner: bool) -> FloatArray:
    """Return C in one domain (Equation 8)."""
    terms = (inner_terms if inner else outer_terms)(row, l_shell, ln_e)
    return shell_exponent(row, l_shell) + sum(of_shell * of_energy for of_shell, of_energy in terms)


def log_height(altitude_km: FloatArray) -> FloatArray:
    """Return ln ln(h + 200), against which ln J is a line of slope C (Equation 7)."""
    return np.log(np.log(altitude_km + 200))


def apex_km(l_shell: ArrayLike) -> FloatArray:
    """Return the altitude at which a dipole's field line crosses the equator."""
    return (np.asarray(l_shell, float) - 1) * EARTH_RADIUS_KM


def mlt_factor(phase: FloatArray, mlt: FloatArray) -> FloatArray:
    """Return M = 1 + 0.33 sin(2 pi MLT / 24 + K) (section 3.3)."""
    return 1 + 0.33 * np.sin(2 * np.pi * mlt / 24 + phase)


def outer_share(l_shell: FloatArray) -> FloatArray:
    """Return domain 1's share of ln J, which rises linearly from L = 3.25 to L = 3.6."""
    return np.clip((l_shell - BLEND_START_L) / (BLEND_END_L - BLEND_START_L), 0, 1)


def log_flux(
    row: FloatArray,
    inner: bool,
    ln_e: FloatArray,
    l_shell: FloatArray,
    height: FloatArray,
    mlt: FloatArray | None,
    weight: FloatArray,
) -> FloatArray:
    """Return a weight times ln J in one domain, for J = B ln(h + 200)^C (Equation 7) times M."""
    scale = row[0] if mlt is None else row[0] * mlt_factor(row[11], mlt)
    total = weight * (np.log(scale) + shell_exponent(row, l_shell) * height)
    for of_shell, of_energy in (inner_terms if inner else outer_terms)(row, l_shell, ln_e):
        total = total + (weight * height * of_shell) * of_energy  # energy last saves most work
    return total


def blended_flux(
    inner: FloatArray,
    outers: list[FloatArray],
    energy_kev: FloatArray,
    l_shell: FloatArray,
    altitude_km: FloatArray,
    mlt: FloatArray | None,
) -> FloatArray:
    """Return the flux in 1/(cm2 s MeV), averaged over the given domain 1 rows.

    Between the domains, ln J is linear in L from domain 0 at L = 3.25 to domain 1 at L = 3.6.
    """
    ln_e, height, share = np.log(energy_kev), log_height(altitude_km), outer_share(l_shell)
    low, high = np.minimum(l_shell, BLEND_START_L), np.maximum(l_shell, BLEND_END_L)
    base = log_flux(inner, True, ln_e, low, height, mlt, 1 - share) - np.log(len(outers))
    first, *others = (
        np.exp(base + log_flux(row, False, ln_e, high, height, mlt, share)) for row in outers
    )
    return np.asarray(sum(others, first))
