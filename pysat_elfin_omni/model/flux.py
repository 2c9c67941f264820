"""The model's flux at given energies and magnetic coordinates."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..constants import FloatArray, IntArray
from ..errors import InputError, ValidityWarning, warn
from ..flags import NO_VALUE, Flag, is_set, mask_of
from .coefficients import INNER, Model, ModelLike, resolve_model
from .equations import blended_flux
from .levels import LEVELS, UNKNOWN_LEVEL, Index, Levels, indices_of, level_of_name, level_of_value
from .validity import REASONS, energy_flags, place_flags

_BAND_NODES = 16


def evaluate(
    model: Model,
    energy_kev: FloatArray,
    l_shell: FloatArray,
    altitude_km: FloatArray,
    levels: Levels,
    mlt: FloatArray | None,
) -> FloatArray:
    """Return the flux, NaN outside the model's domain, without a warning."""
    if mlt is not None:
        model.require_phases(levels)
    usable = ~is_set(place_flags(l_shell, altitude_km, levels), NO_VALUE)
    # An unknown level survives only at L <= 3.25, where the row that it picks has no weight.
    outers = [np.array(model.outer_rows(name)).T[:, level] for name, level in levels.items()]
    with np.errstate(invalid="ignore"):
        return blended_flux(
            np.array(model.rows[INNER]),
            outers,
            np.where(energy_flags(energy_kev) == 0, energy_kev, np.nan),
            np.where(usable, l_shell, np.nan),
            np.where(usable, altitude_km, np.nan),
            mlt,
        )


def jomni(
    energy_kev: ArrayLike,
    l_shell: ArrayLike,
    altitude_km: ArrayLike,
    *,
    activity: ArrayLike | None = None,
    ae_star: ArrayLike | None = None,
    ae_star_star: ArrayLike | None = None,
    index: Index = "mean",
    mlt: ArrayLike | None = None,
    model: ModelLike = None,
) -> FloatArray:
    """Return the omnidirectional electron flux in 1/(cm2 s MeV), integrated over 4 pi.

    J = B ln(h + 200)^C, with C a function of L and energy (Equations 7 and 8). All arrays
    broadcast. Outside the model's domain the flux is NaN and one `ValidityWarning` says why;
    `model_flags` gives the reason for each value.

    Parameters
    ----------
    energy_kev
        Kinetic energy, 60 to 1500 keV.
    l_shell
        McIlwain L, 1.5 to 10.
    altitude_km
        Geocentric distance less 6371.2 km, 150 to 20,000 km; extrapolated up to 22,000 km.
    activity
        "quiet", "moderate", "active" or "very_active". Not needed at L <= 3.25.
    ae_star, ae_star_star
        In place of a level: the mean of AE over the past 4 h in nT, and its integral over the
        past 72 h in nT h. Values for one select its model, and values for both give the mean.
    index
        The model of "ae_star", that of "ae_star_star", or the "mean" of their fluxes.
    mlt
        Magnetic local time in hours. Without it the flux is the average over MLT.
    model
        A fitted `Model`, or its file, in place of the published one.

    Examples
    --------
    >>> print(f"{peo.jomni(500, 4.5, 20_000, activity='active'):.3g}")
    1.77e+07
    """
    levels = _levels(activity, ae_star, ae_star_star, index)
    energy, shell, altitude = _floats(energy_kev), _floats(l_shell), _floats(altitude_km)
    hours = None if mlt is None else _floats(mlt)
    _report(_flags(energy, shell, altitude, levels, hours), activity, ae_star, ae_star_star)
    return evaluate(resolve_model(model), energy, shell, altitude, levels, hours)


def band_flux(
    low_kev: ArrayLike,
    high_kev: ArrayLike,
    l_shell: ArrayLike,
    altitude_km: ArrayLike,
    *,
    activity: ArrayLike | None = None,
    ae_star: ArrayLike | None = None,
    ae_star_star: ArrayLike | None = None,
    index: Index = "mean",
    mlt: ArrayLike | None = None,
    model: ModelLike = None,
) -> FloatArray:
    """Return `jomni` integrated between two energies, in 1/(cm2 s).

    The paper's Figure 6a is the band from 300 to 1500 keV. A band that reaches outside
    60-1500 keV is NaN: it is never cut short. The other arguments are those of `jomni`.

    Examples
    --------
    >>> print(f"{peo.band_flux(300, 1500, 4.5, 850, activity='quiet'):.2g}")
    4.7e+05
    """
    levels = _levels(activity, ae_star, ae_star_star, index)
    low, high, shell, altitude = map(_floats, (low_kev, high_kev, l_shell, altitude_km))
    hours = None if mlt is None else _floats(mlt)
    flags = _flags(low, shell, altitude, levels, hours) | energy_flags(high)
    if np.any(low > high):
        raise InputError("low_kev must not exceed high_kev")
    _report(flags, activity, ae_star, ae_star_star)

    low = np.where((energy_flags(low) | energy_flags(high)) == 0, low, np.nan)
    width = np.log(high / low)
    coefficients = resolve_model(model)
    total: Any = 0.0
    for node, weight in zip(*np.polynomial.legendre.leggauss(_BAND_NODES), strict=True):
        energy = low * np.exp(width * (node + 1) / 2)  # Gauss-Legendre in ln E
        total += weight * energy * evaluate(coefficients, energy, shell, altitude, levels, hours)
    return np.asarray(total * width / 2 / 1000)


def model_flags(
    energy_kev: ArrayLike,
    l_shell: ArrayLike,
    altitude_km: ArrayLike,
    *,
    activity: ArrayLike | None = None,
    ae_star: ArrayLike | None = None,
    ae_star_star: ArrayLike | None = None,
    index: Index = "mean",
    mlt: ArrayLike | None = None,
) -> IntArray:
    """Return the `Flag` bits that say why `jomni` is NaN or doubtful for the same arguments.

    Examples
    --------
    >>> peo.Flag(int(peo.model_flags(500, 12, 800, activity="quiet")))
    <Flag.L_OUT_OF_RANGE: 4>
    """
    levels = _levels(activity, ae_star, ae_star_star, index)
    hours = None if mlt is None else _floats(mlt)
    return _flags(_floats(energy_kev), _floats(l_shell), _floats(altitude_km), levels, hours)


def _floats(values: ArrayLike) -> FloatArray:
    """Return float64 values, with masked ones as NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values, float)


def _levels(
    activity: ArrayLike | None,
    ae_star: ArrayLike | None,
    ae_star_star: ArrayLike | None,
    index: str,
) -> Levels:
    wanted = indices_of(index)
    pairs = (("ae_star", ae_star), ("ae_star_star", ae_star_star))
    given = {name: values for name, values in pairs if values is not None}
    if activity is not None:
        if given:
            raise InputError("give either an activity level or index values, not both")
        return dict.fromkeys(wanted, level_of_name(activity))
    if not given:
        return dict.fromkeys(wanted, np.array(UNKNOWN_LEVEL))
    levels = {name: level_of_value(_floats(given[name]), name) for name in wanted if name in given}
    if not levels:
        raise InputError(f"index={index!r} needs values for {index}")
    return levels


def _flags(
    energy: FloatArray,
    shell: FloatArray,
    altitude: FloatArray,
    levels: Levels,
    mlt: FloatArray | None,
) -> IntArray:
    flags = place_flags(shell, altitude, levels) | energy_flags(energy)
    if mlt is not None:
        flags = flags | mask_of({Flag.BAD_POSITION: ~np.isfinite(mlt)})
    return np.asarray(flags)


def _report(flags: IntArray, *activity_arguments: ArrayLike | None) -> None:
    if not flags.any():
        return
    no_activity = all(argument is None for argument in activity_arguments)
    if no_activity and is_set(flags, Flag.MISSING_ACTIVITY).any():
        raise InputError(
            "beyond L = 3.25 the flux depends on activity: pass ae_star=, ae_star_star= "
            f"or activity= (one of {', '.join(LEVELS)})"
        )
    parts = []
    for flag, reason in REASONS.items():
        where = is_set(flags, flag)
        if where.any():
            first = [int(i) for i in np.unravel_index(where.argmax(), where.shape)]
            place = f" in {where.sum():,} of {where.size:,} values, first at {first}"
            outcome = "NaN" if flag & NO_VALUE else "computed"
            parts.append(f"{reason}{place if where.ndim else ''} ({outcome})")
    warn("; ".join(parts), ValidityWarning)
