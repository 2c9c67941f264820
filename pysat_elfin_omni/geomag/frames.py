"""Rotations into GEO for whole arrays.

SpacePy gives the slow rotations at each midnight. They are interpolated in between, and the
Earth's spin is applied to each sample, so a result depends only on its own time and position.
"""

from collections.abc import Iterator

import numpy as np

from ..constants import BoolArray, FloatArray, IntArray, TimeArray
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


def by_year(time: TimeArray, chosen: BoolArray) -> Iterator[tuple[int, IntArray]]:
    """Give each calendar year with the places of its chosen samples."""
    if not chosen.any():
        return
    ticks = time.view(np.int64)  # NumPy compares integers several times faster than times
    ends = ticks.min(where=chosen, initial=2**63 - 1), ticks.max(where=chosen, initial=-(2**63))
    first, last = years_of(np.array(ends).view(time.dtype))
    for year in range(first, last + 1):
        start, stop = np.array([str(year), str(year + 1)], time.dtype).view(np.int64)
        if len(places := np.flatnonzero(chosen & (ticks >= start) & (ticks < stop))):
            yield year, places


def rotate(matrix: FloatArray, vectors: FloatArray) -> FloatArray:
    """Apply one matrix, or one for each vector.

    Not ``@``: BLAS rounds differently with the size of the batch.
    """
    x, y, z = vectors.T
    rows = [matrix[..., i, 0] * x + matrix[..., i, 1] * y + matrix[..., i, 2] * z for i in range(3)]
    return np.array(rows).T


def to_geo(time: TimeArray, position: FloatArray, frame: str) -> FloatArray:
    """Return positions in GEO. Every time must be a real one."""
    return position if frame == "GEO" else Orientation(time).to_geo(position, frame)


class Orientation:
    """How the Earth and the Sun stand at some times."""

    def __init__(self, time: TimeArray) -> None:
        self._time = time
        ticks, day = time.astype("datetime64[ns]", copy=False).view(np.int64), DAY.astype(np.int64)
        today = ticks // day
        self._share = (ticks - today * day) / day
        starts = np.flatnonzero(np.append(True, today[1:] != today[:-1]))
        self._run_lengths = np.diff(starts, append=len(today))
        self._days, self._run_days = np.unique(today[starts], return_inverse=True)

        begin, end = self._at_midnights("GMST")  # which gains a turn and a degree in a day
        angle = self._between(begin, begin + (end - begin) % (2 * np.pi) + 2 * np.pi)
        self._cos, self._sin = np.cos(angle), np.sin(angle)

    def sunward(self) -> FloatArray:
        """Return a vector towards the Sun in GEO."""
        return self._spun(self._between(*self._at_midnights("GSE")[..., 0]))

    def to_geo(self, position: FloatArray, frame: str) -> FloatArray:
        """Return positions in GEO."""
        if frame == "GEO":
            return position
        if frame == "MAG":
            return rotate(_magnetic_axes(self._time).swapaxes(1, 2), position)
        if frame in ("GSM", "SM"):
            sun, dipole = _unit(self.sunward()), _magnetic_axes(self._time)[:, 2]
            dusk = _unit(np.cross(dipole, sun))
            if frame == "GSM":
                axes = (sun, dusk, np.cross(sun, dusk))
            else:
                axes = (np.cross(dusk, dipole), dusk, dipole)
            return rotate(np.stack(axes, axis=2), position)
        if frame == "GEI":  # it shares its pole with TEME
            position = _turned(position, *self._between(*self._at_midnights(frame)[..., 0, :2]).T)
        elif frame != "TEME":
            matrix = self._between(*self._at_midnights(frame))
            if frame == "GSE":  # it turns a degree a day, which shortens interpolated axes
                matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
            position = rotate(matrix, position)
        return self._spun(position)

    def _at_midnights(self, name: str) -> FloatArray:
        """Return a quantity at the start of each day in use, and at its end."""
        days = self._days.tolist()
        return np.array([[adapter.orientation(day + end)[name] for day in days] for end in (0, 1)])

    def _between(self, begin: FloatArray, end: FloatArray) -> FloatArray:
        """Return a quantity at each time. Samples go last in memory, where NumPy is fastest."""
        start, result = (
            np.moveaxis(values[self._run_days], 0, -1).repeat(self._run_lengths, -1)
            for values in (begin, end - begin)
        )
        result *= self._share
        result += start
        return np.moveaxis(result, -1, 0)

    def _spun(self, teme: FloatArray) -> FloatArray:
        return _turned(teme, self._cos, self._sin)


def _turned(vectors: FloatArray, cos: FloatArray, sin: FloatArray) -> FloatArray:
    """Return vectors in axes that are turned about z."""
    x, y, z = vectors.T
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
