"""Flying the model along an orbit."""

import itertools
from functools import reduce
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..activity.indices import MIN_COVERAGE, activity_indices
from ..activity.sources import as_series, is_level
from ..constants import JOMNI_UNITS, BoolArray, FloatArray
from ..errors import InputError, ValidityWarning, first_few, warn
from ..flags import NO_POSITION, NO_VALUE, Flag, is_set, mask_attributes, mask_of
from ..geomag.coordinates import Field, coordinates_of
from ..model.coefficients import Model
from ..model.flux import evaluate, resolve_model
from ..model.levels import (
    LEVELS,
    UNKNOWN_LEVEL,
    Index,
    Levels,
    indices_of,
    level_of_name,
    level_of_value,
)
from ..model.validity import OPEN_FIELD_AE_NT, OPEN_FIELD_L, energy_flags, place_flags
from ..orbits.ephemeris import Ephemeris
from ..orbits.sources import sample_orbit
from ..progress import progress_bar
from ..times import iso
from ..version import PROVENANCE

DEFAULT_ENERGY_KEV = (60, 100, 150, 200, 300, 400, 500, 750, 1000, 1250, 1500)
MAX_VALUES = 400_000_000
ENERGY_ATTRIBUTES = {"long_name": "electron kinetic energy", "units": "keV"}

_VALUES_AT_ONCE = 60_000  # small enough for the processor's cache


def magnetic_coordinates(
    orbit: Any, field: Field = "igrf", *, kp: ArrayLike | None = None
) -> xr.Dataset:
    """Return ``l_shell``, ``mlt``, ``mlat``, ``altitude_km`` and ``trapping`` along an orbit.

    Parameters
    ----------
    orbit
        As in `fly`.
    field
        Where L comes from: "igrf", a fast table built from SpacePy; or SpacePy's own tracing in
        IGRF alone ("igrf-traced"), with Olson-Pfitzer quiet ("opq") or with Tsyganenko 1989
        ("t89"). The trapping class is always IGRF's.
    kp
        For "t89": one Kp from 0 to 9, or one for each sample. The default is 2.
    """
    return coordinates_of(sample_orbit(orbit), field, kp)


def fly(
    orbit: Any,
    energy_kev: ArrayLike | None = None,
    activity: Any = "moderate",
    index: Index = "mean",
    mlt_modulation: bool = False,
    field: Field = "igrf",
    model: Model | None = None,
    *,
    kp: ArrayLike | None = None,
    activity_scale: float = 1.0,
    min_coverage: float = MIN_COVERAGE,
) -> xr.Dataset:
    """Return the model's flux along an orbit.

    The Dataset has ``jomni(time, energy)`` in 1/(cm2 s MeV), the `magnetic_coordinates`, and
    ``flags(time)``, whose `Flag` bits say why a sample is NaN or doubtful. With an activity
    series it also has the `activity_indices`. Its attributes record what went into it.

    The model knows no longitude, so in low orbit it gives belt flux even where electrons cannot
    stay trapped. ``flight.where(flight.trapping == 0)`` keeps the samples where they can.

    Parameters
    ----------
    orbit
        An `Ephemeris`, a file, a DataFrame, a Dataset, SpacePy Coords, a loaded pysat Instrument,
        `Elements` or a preset's name. Elements fly for a day; `sample_orbit` sets another span.
    energy_kev
        Energies from 60 to 1500 keV. The default is eleven that span the range.
    activity
        A level ("quiet", "moderate", "active", "very_active"), or AE or SME as a pandas Series, a
        file, a list of files or a pysat Instrument. A series must start 72 h before the orbit.
    index, model
        As in `jomni`.
    mlt_modulation
        Whether to apply the paper's modulation with magnetic local time.
    field, kp
        As in `magnetic_coordinates`.
    activity_scale
        A factor on the series. The model was fitted to SME, which is about 1.28 times Kyoto AE.
    min_coverage
        As in `activity_indices`.

    Examples
    --------
    >>> flight = peo.fly("gps", energy_kev=[100, 500], activity="active")
    >>> flight.jomni.shape
    (1440, 2)
    """
    names, coefficients = indices_of(index), resolve_model(model)
    orbit = sample_orbit(orbit)
    energy = _energies(energy_kev, len(orbit))
    drivers = _drivers(activity, orbit, activity_scale, min_coverage)
    if is_level(activity):
        levels = dict.fromkeys(names, level_of_name(activity))
    else:
        levels = {name: level_of_value(drivers[name].values, name) for name in names}

    flight = coordinates_of(orbit, field, kp)
    l_shell, altitude = flight.l_shell.values, flight.altitude_km.values
    flags = place_flags(l_shell, altitude, levels)
    if "ae" in drivers:
        stormy = (l_shell > OPEN_FIELD_L) & (drivers.ae.values > OPEN_FIELD_AE_NT)
        flags = flags | mask_of({Flag.FIELD_LINE_MAY_BE_OPEN: stormy})
    flags = np.where(is_set(orbit.flags, NO_POSITION), 0, flags) | orbit.flags
    flags |= energy_flags(energy).max()
    if (missing := is_set(flags, Flag.MISSING_ACTIVITY)).any():
        warn(
            f"{drivers.attrs['activity_source']} covers too little of the 4 h or 72 h before "
            f"{missing.sum():,} samples beyond L = 3.25, first {iso(orbit.time[missing].min())}; "
            "their flux is NaN"
        )

    usable = ~is_set(flags, NO_VALUE & ~Flag.ENERGY_OUT_OF_RANGE)
    flux = _flux(coefficients, energy, flight, levels, usable, mlt_modulation)
    flux_attributes = {"long_name": "omnidirectional electron flux", "units": JOMNI_UNITS}
    return xr.Dataset(
        {
            "jomni": (("time", "energy"), flux, flux_attributes),
            **{name: part[name].variable for part in (flight, drivers) for name in part.data_vars},
            "flags": ("time", flags, mask_attributes(Flag, "why a sample is NaN or doubtful")),
        },
        {"time": flight.time, "energy": ("energy", energy, ENERGY_ATTRIBUTES)},
        {
            **PROVENANCE,
            "model": coefficients.name,
            "orbit": orbit.name,
            "frame": orbit.frame,
            "index": index,
            "mlt_modulation": int(bool(mlt_modulation)),
            **flight.attrs,
            **drivers.attrs,
        },
    )


def _energies(energy_kev: ArrayLike | None, samples: int) -> FloatArray:
    energy = np.array(DEFAULT_ENERGY_KEV if energy_kev is None else energy_kev, float, ndmin=1)
    if energy.ndim != 1 or not energy.size or not np.isfinite(energy).all():
        raise InputError("energy_kev must be one or more numbers, in keV")
    if len(np.unique(energy)) < len(energy):
        raise InputError("energy_kev has the same energy twice")
    if samples * energy.size > MAX_VALUES:
        raise InputError(
            f"{samples:,} samples at {energy.size:,} energies is past the limit of "
            f"{MAX_VALUES:,} values; fly it in shorter spans"
        )
    if (outside := energy_flags(energy) != 0).any():
        listing = first_few([f"{value:g}" for value in energy[outside]])
        warn(f"the model holds from 60 to 1500 keV, so it is NaN at {listing} keV", ValidityWarning)
    return energy


def _drivers(activity: Any, orbit: Ephemeris, scale: float, min_coverage: float) -> xr.Dataset:
    """Return the indices at each sample, or none for a fixed level, with their provenance."""
    if not 0 < scale < np.inf:
        raise InputError(f"activity_scale must be a positive number, not {scale}")
    if is_level(activity):
        if scale != 1:
            raise InputError("activity_scale applies to a series, not to a fixed level")
        return xr.Dataset(attrs={"activity_source": f"fixed level: {activity}"})
    series = as_series(activity, orbit.time[orbit.located])
    drivers = activity_indices(series, orbit.time, min_coverage=min_coverage)
    for variable in drivers.data_vars.values():
        variable.values *= scale
    return drivers.assign_attrs(
        activity_source=str(series.attrs["source"]),
        activity_index=series.name,
        activity_scale=float(scale),
        activity_min_coverage=float(min_coverage),
    )


def _flux(
    model: Model,
    energy: FloatArray,
    place: xr.Dataset,
    levels: Levels,
    usable: BoolArray,
    mlt: bool,
) -> FloatArray:
    """Return the flux at the usable samples, taking together those with the same levels."""
    flux = np.full((len(usable), len(energy)), np.nan)
    l_shell, altitude, hours = (place[name].values for name in ("l_shell", "altitude_km", "mlt"))
    block = max(_VALUES_AT_ONCE // len(energy), 1)
    with progress_bar("Flux", int(usable.sum()), "sample") as bar:
        for shared in itertools.product(range(UNKNOWN_LEVEL, len(LEVELS)), repeat=len(levels)):
            fixed = {name: np.array(level) for name, level in zip(levels, shared, strict=True)}
            alike = reduce(np.logical_and, (levels[name] == fixed[name] for name in levels))
            group = np.flatnonzero(usable & alike) if alike.any() else np.empty(0, int)
            for start in range(0, len(group), block):
                rows = group[start : start + block]
                # Energy goes first here: NumPy is several times faster with the long axis last.
                arguments = l_shell[rows], altitude[rows], fixed, hours[rows] if mlt else None
                flux[rows] = evaluate(model, energy[:, None], *arguments).T
                bar.update(len(rows))
    return flux
