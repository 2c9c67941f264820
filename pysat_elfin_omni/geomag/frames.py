"""Rotations into GEO for whole arrays.

SpacePy gives the slow rotations at each midnight. They are interpolated in between, and the
Earth's spin is applied to each sample, so a result depends only on its own time and position.
"""

from collections.abc import Iterator

import numpy as np

from ..constants import FloatArray, IntArray, TimeArray
from ..errors import require_choice
from ..times import DAY, years_of
from . import adapter

FRAMES = ("GEO", "GEI", "J2000", "TEME", "MOD", "GSM", "GSE", "SM", "MAG")
# GCRF and ICRF differ from J2000 by under 0.1 arcsecond, and ITRF from GEO by about 10 m.
FRAME_ALIASES = {
    **{frame: frame for frame in FRAMES},
    **dict.fromkeys(["ECEF", "ECF", "ITRF", "ITRS", "TDR", "GRC", "EFG"], "GEO"),
    **dict.fromkeys(["TOD", "ECITOD"], "GEI"),
    **dict.fromkeys(["EME2000", "ECI2000", "J2K", "GCRF", "GCRS", "ICRF"], "J2000"),
    "ECIMOD": "MOD",
    "CDMAG": "MAG",
}


def frame_named(name: object) -> str:
    """Return the package's name for a frame, given any of its usual names."""
    key = str(name).strip().upper()
    frame = "GEO" if key.startswith("ITRF") else FRAME_ALIASES.get(key, str(name))
    require_choice("frame", frame, FRAMES)
    return frame


def by_year(time: TimeArray) -> Iterator[tuple[int, IntArray]]:
    """Give each calendar year with the places of its samples."""
    years = years_of(time)
    for year in np.unique(years):
        yield int(year), np.flatnonzero(years == year)


def rotate(matrix: FloatArray, vectors: FloatArray) -> FloatArray:
    """Apply one matrix, or one for each vector.

    Not ``@``: BLAS rounds differently with the size of the batch.
    """
    x, y, z = vectors.T
    rows = [matrix[..., i, 0] * x + matrix[..., i, 1] * y + matrix[..., i, 2] * z for i in range(3)]
    return np.array(rows).T


def to_geo(time: TimeArray, position: FloatArray, frame: str) -> FloatArray:
    """Return positions in GEO. Every time must be a real one."""
    if frame == "GEO":
        return position
    if frame == "MAG":
        return rotate(_magnetic_axes(time).swapaxes(1, 2), position)
    if frame in ("GSM", "SM"):
        sun, dipole = sun_direction(time), _magnetic_axes(time)[:, 2]
        dusk = _unit(np.cross(dipole, sun))
        if frame == "GSM":
            axes = (sun, dusk, np.cross(sun, dusk))
        else:
            axes = (np.cross(dusk, dipole), dusk, dipole)
        return rotate(np.stack(axes, axis=2), position)
    days = _Days(time)
    if frame != "TEME":
        matrix = days.interpolate(days.values(frame))
        if frame == "GSE":  # it turns a degree a day, which shortens interpolated axes
            matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
        position = rotate(matrix, position)
    return days.spin(position)


def sun_direction(time: TimeArray) -> FloatArray:
    """Return the unit vector to the Sun in GEO."""
    days = _Days(time)
    return days.spin(_unit(days.interpolate(days.values("GSE")[..., 0])))


class _Days:
    """SpacePy's values at the midnights on either side of each time."""

    def __init__(self, time: TimeArray) -> None:
        day, rest = np.divmod(time - np.datetime64(0, "ns"), DAY)
        self.days, self.which = np.unique(day, return_inverse=True)
        self.fraction = rest / DAY

    def values(self, name: str) -> FloatArray:
        return np.array(
            [[adapter.orientation(int(day) + end)[name] for day in self.days] for end in (0, 1)]
        )

    def interpolate(self, ends: FloatArray) -> FloatArray:
        fraction = self.fraction.reshape(-1, *[1] * (ends.ndim - 2))
        return ends[0][self.which] + fraction * (ends[1] - ends[0])[self.which]

    def spin(self, teme: FloatArray) -> FloatArray:
        sidereal = self.values("GMST")
        sidereal[1] = sidereal[0] + 2 * np.pi + (sidereal[1] - sidereal[0]) % (2 * np.pi)
        angle = self.interpolate(sidereal)
        cos, sin = np.cos(angle), np.sin(angle)
        x, y, z = teme.T
        return np.array([cos * x + sin * y, cos * y - sin * x, z]).T


def _magnetic_axes(time: TimeArray) -> FloatArray:
    years, which = np.unique(years_of(time), return_inverse=True)
    return np.array([adapter.magnetic_axes(int(year)) for year in years])[which]


def _unit(vectors: FloatArray) -> FloatArray:
    return vectors / length(vectors)[:, None]


def length(vectors: FloatArray) -> FloatArray:
    """Return the length of each vector."""
    x, y, z = vectors.T
    return np.sqrt(x * x + y * y + z * z)
