"""Energetic electron flux along an orbit, from the ELFIN-based model of arXiv:2406.05579.

Importing the package loads neither pysat, SpacePy nor matplotlib, and writes nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import inference
from .activity.indices import activity_indices
from .activity.readers import read_activity
from .analysis.attach import add_model_flux
from .analysis.flight import fly, magnetic_coordinates
from .analysis.measurements import screening_summary
from .analysis.summary import summarize
from .errors import DataWarning, InputError, ValidityWarning
from .files.output import write
from .flags import Flag
from .model.flux import band_flux, jomni, model_flags
from .orbits.elements import Elements
from .orbits.ephemeris import Ephemeris
from .orbits.sources import read_ephemeris, sample_orbit
from .plots import plot_flight, plot_zone
from .registry import register
from .version import __version__

if TYPE_CHECKING:
    from . import instruments

__all__ = [
    "DataWarning",
    "Elements",
    "Ephemeris",
    "Flag",
    "InputError",
    "ValidityWarning",
    "__version__",
    "activity_indices",
    "add_model_flux",
    "band_flux",
    "fly",
    "inference",
    "instruments",
    "jomni",
    "magnetic_coordinates",
    "model_flags",
    "plot_flight",
    "plot_zone",
    "read_activity",
    "read_ephemeris",
    "register",
    "sample_orbit",
    "screening_summary",
    "summarize",
    "write",
]


def __getattr__(name: str) -> Any:
    if name == "instruments":
        return importlib.import_module(".instruments", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
