"""The ``fly`` and ``demo`` commands."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from ..activity.sources import read_if_file
from ..analysis.flight import fly
from ..analysis.summary import summarize
from ..errors import InputError, warn
from ..files import output
from ..geomag.coordinates import FIELDS
from ..model.levels import LEVEL_EDGES, LEVELS
from ..model.validity import ENERGY_RANGE_KEV
from ..orbits.elements import PRESETS, Elements
from ..orbits.sources import is_sparse, open_orbit, sample_orbit
from ..plots import SUFFIXES as PLOT_SUFFIXES
from ..plots import plot_flight
from .destinations import destination, write_all

TABLE_OPTIONS = ("frame", "units", "columns", "time_column", "time_format", "decimal")


def add_table_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that settle what an orbit table leaves open."""
    group = parser.add_argument_group("for an orbit table whose header leaves them open")
    group.add_argument("--frame", help="GEO, GEI, J2000, TEME, MOD, GSM, GSE, SM, MAG or geodetic")
    group.add_argument("--units", help="km (default), m or re")
    group.add_argument("--columns", nargs=3, metavar="NAME", help="x y z, or lat lon alt")
    group.add_argument("--time-column", metavar="NAME")
    group.add_argument("--time-format", metavar="FORMAT", help="unix, mjd, jd or a strptime format")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")


def add_commands(commands: Any) -> None:
    """Add ``fly`` and ``demo`` to the command's parser."""
    parser = commands.add_parser("fly", help="fly the model along an orbit")
    parser.set_defaults(run=_fly)
    add = parser.add_argument
    add(
        "orbit",
        metavar="ORBIT",
        nargs="?",
        help=f"a TLE, OMM, OEM or CSV file, or a preset: {', '.join(PRESETS)}",
    )
    add(
        "--elements",
        nargs="+",
        type=float,
        metavar="X",
        help="in place of ORBIT: perigee and apogee (km), inclination, and optionally RAAN, "
        "argument of perigee and mean anomaly (degrees) at --start",
    )
    add("--satellite", metavar="NAME", help="a name or catalog number in the file")
    add("--start", metavar="T", help="UTC, such as 2021-03-01 or 2021-03-01T12:00")
    add("--stop", metavar="T", help="UTC, not included (default for elements: a day after start)")
    add("--step", help="such as 10s or 5min (default: 60s, or a table's own samples)")
    add("--energy", nargs="+", type=float, metavar="KEV", help="60 to 1500 (default: 11 energies)")
    add("-o", "--output", metavar="OUT", help="write the flight as .nc, .cdf or .csv")
    add("--plot", metavar="OUT", help="draw the flight as .png, .pdf or .svg")

    add = parser.add_argument_group("model").add_argument
    add(
        "--activity",
        action="append",
        metavar="LEVEL|FILE",
        help=f"{', '.join(LEVELS)} (default: moderate), or a file of AE or SME; repeat it for "
        "files that continue one another",
    )
    add("--activity-scale", type=float, default=1.0, metavar="X", help="SME is about 1.28 x AE")
    add("--activity-column", metavar="NAME", help="the activity file's column, by name or number")
    add("--activity-time-format", metavar="FORMAT", help="as --time-format, for the activity file")
    add("--index", choices=[*LEVEL_EDGES, "mean"], default="mean", help="default: mean")
    add("--mlt-modulation", action="store_true", help="modulate with magnetic local time")
    add("--field", choices=FIELDS, default="igrf", help="default: igrf, the fast table")
    add("--kp", type=float, help="Kp for --field t89 (default: 2)")
    add_table_options(parser)

    demo = commands.add_parser("demo", help="fly a preset orbit and draw it; needs no input")
    demo.add_argument("--plot", metavar="OUT", default="elfin-omni-demo.png", help="%(default)s")
    demo.set_defaults(run=_demo)


def _demo(options: argparse.Namespace) -> str:
    picture = destination(options.plot, PLOT_SUFFIXES, [])
    orbit = sample_orbit("van-allen-probes", "2021-03-01", "2021-03-02", "30s")
    return _finish(fly(orbit, activity="active"), None, picture)


def _fly(options: argparse.Namespace) -> str:
    sources = options.activity or ["moderate"]
    inputs = [options.orbit, *sources]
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
    activity = read_if_file(
        sources[0] if len(sources) == 1 else sources,
        column=options.activity_column,
        time_format=options.activity_time_format,
        decimal=options.decimal,
    )
    flight = fly(
        samples,
        options.energy,
        activity,
        options.index,
        options.mlt_modulation,
        options.field,
        kp=options.kp,
        activity_scale=options.activity_scale,
    )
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
