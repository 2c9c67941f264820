"""Pictures. matplotlib is imported only once one is drawn, and pyplot never."""

import os
from typing import TYPE_CHECKING

import xarray as xr

from ..files.atomic import atomic_path, check_destination

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".pdf", ".svg")


def plot_flight(flight: xr.Dataset, path: str | os.PathLike[str] | None = None) -> "Figure":
    """Draw a flight's flux spectrogram over its trapping class, L, altitude and activity.

    Returns the matplotlib Figure, and saves it if given a ``.png``, ``.pdf`` or ``.svg`` path.
    """
    from .flight import draw_flight

    destination = None if path is None else check_destination(path, SUFFIXES)
    figure = draw_flight(flight)
    if destination is not None:
        with atomic_path(destination) as scratch:
            figure.savefig(scratch, dpi=200)
    return figure
