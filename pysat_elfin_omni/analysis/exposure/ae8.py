"""NASA's AE8 along an orbit, through the optional ``aep8`` package."""

from typing import Any

import numpy as np

from ...constants import FloatArray
from ...errors import InputError, require_choice
from ...orbits.ephemeris import Ephemeris


def ae8_model(solar: Any) -> Any:
    """Return AE8 for solar "min" or "max"."""
    require_choice("phase of the solar cycle", solar, ["min", "max"])
    try:
        import aep8
    except ImportError as error:
        raise InputError("AE8 needs the package aep8: pip install aep8") from error
    return aep8.model("e", solar)


def ae8_flux(model: Any, orbit: Ephemeris, energy_kev: FloatArray) -> FloatArray:
    """Return AE8 over (time, energy) in 1/(cm2 s MeV): 0 outside its belts, NaN with no position.

    AE8 takes L and B from its own field model of 1960, as it was made to.
    """
    from astropy import units
    from astropy.coordinates import EarthLocation
    from astropy.time import Time

    flux, rows = np.full((len(orbit), len(energy_kev)), np.nan), orbit.located
    if rows.any():
        place = EarthLocation.from_geocentric(*orbit.geo_km()[rows].T, unit="km")
        # Its field does not move, and astropy doubts its own leap seconds in other years.
        shell, field = model.geomagnetic_coordinates(place, Time(1e9, format="unix"))
        with np.errstate(invalid="ignore"):  # it has no L over the poles
            found = model.differential_flux_for_geomagnetic_coordinates(
                shell[:, None], field[:, None], energy_kev * units.keV
            )
        flux[rows] = np.nan_to_num(found.to_value("1 / (cm2 s MeV)"))
    return flux
