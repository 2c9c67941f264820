"""L, MLT, magnetic latitude, altitude and the trapping class along an orbit."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..constants import EARTH_RADIUS_KM, FloatArray
from ..errors import InputError, ValidityWarning, require_choice, warn
from ..progress import progress_bar
from . import adapter
from .frames import Orientation, by_year, rotate
from .grid import Place
from .table import LATITUDE_LIMIT, FieldTable, field_table

if TYPE_CHECKING:
    from ..orbits.ephemeris import Ephemeris

Field: TypeAlias = Literal["igrf", "igrf-traced", "opq", "t89"]

FIELDS = {"igrf": None, "igrf-traced": "0", "opq": "OPQUIET", "t89": "T89"}
DEFAULT_KP = 2.0
UNKNOWN_TRAPPING = -1
ATTRIBUTES: dict[str, dict[str, Any]] = {
    "l_shell": {"long_name": "McIlwain L of a locally mirroring electron", "units": "1"},
    "mlt": {"long_name": "magnetic local time", "units": "h"},
    "mlat": {"long_name": "centred-dipole magnetic latitude", "units": "degree"},
    "altitude_km": {"long_name": "geocentric distance less 6371.2 km", "units": "km"},
    "trapping": {
        "long_name": "trapping class of a locally mirroring electron",
        "units": "1",
        "flag_values": np.array([UNKNOWN_TRAPPING, 0, 1, 2], np.int8),
        "flag_meanings": "unknown stably_trapped drift_loss_cone bounce_loss_cone",
    },
}
KP_ATTRIBUTES = {"long_name": "Kp given to T89", "units": "1"}

_BLOCK = 16_000  # small enough for the processor's cache


def coordinates_of(orbit: "Ephemeris", field: str, kp: ArrayLike | None) -> xr.Dataset:
    """Return the magnetic coordinates of an Ephemeris; NaN where it has no position."""
    attributes = {**ATTRIBUTES, "kp": KP_ATTRIBUTES}
    variables = {n: ("time", v, attributes[n]) for n, v in columns_of(orbit, field, kp).items()}
    return xr.Dataset(variables, {"time": orbit.time}, provenance(field))


def provenance(field: str) -> dict[str, Any]:
    """Return the attributes that say where coordinates came from."""
    return {"field": field, "spacepy_version": adapter.spacepy_version()}


def columns_of(orbit: "Ephemeris", field: str, kp: ArrayLike | None) -> dict[str, np.ndarray]:
    """Return the variables of `coordinates_of` as plain arrays."""
    require_choice("field", field, FIELDS)
    kp_values = _kp_values(field, kp, len(orbit))
    values: dict[str, Any] = {name: np.full(len(orbit), np.nan) for name in ATTRIBUTES}
    values["trapping"] = np.full(len(orbit), UNKNOWN_TRAPPING, np.int8)
    located = np.flatnonzero(orbit.located)
    years = list(by_year(orbit.time[located]))
    if years and years[-1][0] >= adapter.FIRST_YEAR_PAST_IGRF:
        warn(
            "SpacePy's IGRF ends at the start of 2025. Later fields are extrapolated up to 2030, "
            "and held fixed after that.",
            ValidityWarning,
        )

    block = _BLOCK if field == "igrf" else _BLOCK // 8
    with progress_bar("Magnetic coordinates", len(located), "sample") as bar:
        for year, places in years:
            table = field_table(year)
            for start in range(0, len(places), block):
                rows = located[places[start : start + block]]
                time = orbit.time[rows]
                orientation = Orientation(time)
                geo = orientation.to_geo(orbit.position_km.take(rows, axis=0), orbit.frame)
                found = _tabulated(table, year, orientation.sun(), geo)
                if (external := FIELDS[field]) is not None:
                    driver = None if kp_values is None else kp_values[rows]
                    found["l_shell"] = adapter.trace_shell(time, geo, external, driver)[0]
                for name, column in found.items():
                    values[name][rows] = column
                bar.update(len(rows))

    return values if kp_values is None else {**values, "kp": kp_values.copy()}


def _tabulated(table: FieldTable, year: int, sun: FloatArray, geo: FloatArray) -> dict[str, Any]:
    place = Place.of(year, geo)
    inverse_l = table.inverse_l(place)
    sun_x, sun_y, _ = rotate(adapter.magnetic_axes(year), sun).T
    tabulated = (np.abs(place.latitude) <= LATITUDE_LIMIT) & (inverse_l > 0)
    days = 0.5 + (place.longitude - np.degrees(np.arctan2(sun_y, sun_x))) / 360
    return {
        "l_shell": 1 / np.where(tabulated, inverse_l, np.nan),
        "mlt": 24 * (days - np.floor(days)),
        "mlat": place.latitude,
        # To the millimetre, so that a position at exactly 150 km is not rounded out of range.
        "altitude_km": (EARTH_RADIUS_KM / place.inverse_r - EARTH_RADIUS_KM).round(6),
        "trapping": table.trapping(place, inverse_l),
    }


def _kp_values(field: str, kp: ArrayLike | None, count: int) -> FloatArray | None:
    if field != "t89":
        if kp is not None:
            raise InputError(f"only the field 't89' takes Kp, not {field!r}")
        return None
    values = np.asarray(DEFAULT_KP if kp is None else kp, float)
    if values.shape not in ((), (count,)) or not np.all((values >= 0) & (values <= 9)):
        raise InputError("kp must be from 0 to 9: one value, or one for each sample")
    return np.broadcast_to(values, count)
