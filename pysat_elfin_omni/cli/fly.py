"""The ``fly`` and ``demo`` commands."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from ..analysis.flight import fly
from ..analysis.summary import summarize
from ..errors import InputError, warn
from ..files import output
from ..model.validity import ENERGY_RANGE_KEV
from ..orbits.elements import PRESETS, Elements
from ..orbits.sources import is_sparse, open_orbit, sample_orbit
from ..plots import SUFFIXES as PLOT_SUFFIXES
from ..plots import plot_flight
from .arguments import TABLE_OPTIONS
from .destinations import destination, write_all
from .model_options import activity_of, model_keywords


def demo(options: argparse.Namespace) -> str:
    """Fly a preset orbit, and return the text for the terminal."""
    picture = destination(options.plot, PLOT_SUFFIXES, [])
    orbit = sample_orbit("van-allen-probes", "2021-03-01", "2021-03-02", "30s")
    return _finish(fly(orbit, activity="active"), None, picture)


def run(options: argparse.Namespace) -> str:
    """Fly the orbit, and return the text for the terminal."""
    inputs = [options.orbit, *(options.activity or [])]
    data = destination(options.output, output.SUFFIXES, inputs)
    picture = destination(options.plot, PLOT_SUFFIXES, inputs)
    low, high = ENERGY_RANGE_KEV
    if options.energy and not any(low <= energy <= high for energy in options.energy):
        raise InputError("--energy is in keV, and the model holds from 60 to 1500 keV")

    table_options = {name: getattr(options, name) for name in TABLE_OPTIONS}
    orbit = open_orbit(_orbit_source(options), satellite=options.satellite, **table_options)
    samples = sample_orbit(orbit, options.start, options.stop, options.step)
    if is_sparse(samples):
        warn(
            f"{samples.name}: fewer than 12 samples an orbit. Each value holds at its own time, "
            "but the means and the picture miss what lies between."
        )
    flight = fly(samples, options.energy, activity_of(options), **model_keywords(options))
    return _finish(flight, data, picture)


def _orbit_source(options: argparse.Namespace) -> Any:
    if (options.orbit is None) == (options.elements is None):
        raise InputError(f"give either --elements or ORBIT: a file, or {', '.join(PRESETS)}")
    if options.elements is None:
        return options.orbit
    if not 3 <= len(options.elements) <= 6:
        raise InputError("--elements takes perigee, apogee, inclination and up to three angles")
    epoch = {} if options.start is None else {"epoch": options.start}
    return Elements(*options.elements, **epoch)


def _finish(flight: xr.Dataset, data: Path | None, picture: Path | None) -> str:
    return summarize(flight) + write_all(
        (data, partial(output.write, flight)), (picture, partial(plot_flight, flight))
    )
