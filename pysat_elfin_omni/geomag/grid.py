"""A cubic interpolation grid over 1/r, magnetic latitude and magnetic longitude."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..constants import EARTH_RADIUS_KM, FloatArray
from . import adapter
from .frames import length, rotate

_MARGIN = 6  # a spline feels an edge 3.7 times less with each node


class Place(NamedTuple):
    """Centred-dipole coordinates: 1/r in Earth radii, and angles in degrees."""

    inverse_r: FloatArray
    latitude: FloatArray
    longitude: FloatArray

    @classmethod
    def of(cls, year: int, geo_km: FloatArray) -> "Place":
        x, y, z = rotate(adapter.magnetic_axes(year), geo_km).T
        return cls(
            EARTH_RADIUS_KM / length(geo_km),
            np.degrees(np.arctan2(z, np.sqrt(x * x + y * y))),
            np.degrees(np.arctan2(y, x)),
        )

    def geo_km(self, year: int) -> FloatArray:
        lat, lon = np.radians(self.latitude), np.radians(self.longitude)
        unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return rotate(adapter.magnetic_axes(year).T, unit) * (
            EARTH_RADIUS_KM / self.inverse_r[:, None]
        )

    def where(self, chosen: np.ndarray) -> "Place":
        return Place(*(values[chosen] for values in self))


@dataclass(frozen=True)
class Grid:
    """Evenly spaced nodes. Latitudes run between plus and minus a limit; longitudes wrap."""

    inverse_r: tuple[float, float]
    latitude_limit: float
    shape: tuple[int, int, int]

    def nodes(self) -> Place:
        """Return every node, flattened."""
        axes = np.meshgrid(
            np.linspace(*self.inverse_r, self.shape[0]),
            np.linspace(-self.latitude_limit, self.latitude_limit, self.shape[1]),
            np.linspace(-180, 180, self.shape[2], endpoint=False),
            indexing="ij",
        )
        return Place(*(axis.ravel() for axis in axes))

    def spline(self, values: FloatArray) -> FloatArray:
        """Return spline coefficients for values at the nodes."""
        # Odd reflection carries the slope past an edge, where SciPy's own modes flatten it.
        edges = ((_MARGIN, _MARGIN), (_MARGIN, _MARGIN), (0, 0))
        padded = np.pad(values.reshape(self.shape), edges, "reflect", reflect_type="odd")
        padded = np.pad(padded, ((0, 0), (0, 0), (_MARGIN, _MARGIN)), "wrap")
        return ndimage.spline_filter(padded, mode="mirror")

    def interpolate(self, spline: FloatArray, place: Place) -> FloatArray:
        """Return a spline's values."""
        low, high = self.inverse_r
        layers, rows, columns = self.shape
        steps = [
            (place.inverse_r - low) * ((layers - 1) / (high - low)),
            (place.latitude / self.latitude_limit + 1) * ((rows - 1) / 2),
            (place.longitude + 180) * (columns / 360),
        ]
        return ndimage.map_coordinates(
            spline, np.array(steps) + _MARGIN, prefilter=False, mode="mirror"
        )
