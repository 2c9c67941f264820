"""The command's options. This module imports nothing heavy, so that ``--help`` is instant."""

import argparse
from typing import Any

from ..version import __version__

TABLE_OPTIONS = ("frame", "units", "columns", "time_column", "time_format", "decimal")
# Any one of these asks for the exposure report.
REPORT_OPTIONS = (
    *("report", "report_output", "report_plot", "band", "window", "threshold", "band_threshold"),
    *("depth", "geometry", "ae8"),
)
_PICTURE = ".png, .pdf or .svg"
_DATA = ".nc, .cdf or .csv"


def make_parser() -> argparse.ArgumentParser:
    """Return the parser. Each command sets ``run`` to its module and function."""
    parser = argparse.ArgumentParser(
        prog="elfin-omni",
        description="Energetic electron flux along an orbit, from the ELFIN-based model of "
        "arXiv:2406.05579.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, run, add_options, summary in (
        ("demo", "fly:demo", _demo, "fly a preset orbit and draw it; needs no input"),
        ("fly", "fly:run", _fly, "fly the model along an orbit"),
        ("boundary", "boundary:run", _boundary, "give the flux against time at one L and altitude"),
        ("infer", "infer:run", _infer, "infer altitude profiles from ELFIN L2 files"),
        ("compare", "compare:run", _compare, "compare the model with MagEIS files"),
        ("fit", "fit:run", _fit, "fit a model to an ELFIN archive"),
        ("figures", "figures:run", _figures, "draw the paper's figures and a world map"),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=run)
        add_options(command)
    return parser


def _demo(parser: Any) -> None:
    parser.add_argument("--plot", metavar="OUT", default="elfin-omni-demo.png", help="%(default)s")


def _fly(parser: Any) -> None:
    add = parser.add_argument
    add(
        "orbit",
        metavar="ORBIT",
        nargs="?",
        help="an orbit file, or a preset: iss, sun-synchronous, elfin, gto, molniya, gps or "
        "van-allen-probes",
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
    _span(parser, " (default for elements: a day after start)")
    add("--step", help="such as 10s or 5min (default: 60s, or a table's own samples)")
    add("--max-gap", metavar="STEP", help="the longest step of a table that totals reach across")
    _energies(parser)
    add("-o", "--output", metavar="OUT", help=f"write the flight as {_DATA}")
    add("--plot", metavar="OUT", help=f"draw the flight as {_PICTURE}")
    _model(parser)
    _report(parser)
    _table(parser)


def _report(parser: Any) -> None:
    add = parser.add_argument_group("exposure report, which any of these asks for").add_argument
    add("--report", action="store_const", const=True, help="print fluence, worst windows and dose")
    add("--report-output", metavar="OUT", help=f"write it as {_DATA}")
    add("--report-plot", metavar="OUT", help=f"draw it as {_PICTURE}")
    add("--band", nargs=2, type=float, metavar="KEV", help="to integrate over (default: all flown)")
    add("--window", nargs="+", metavar="LENGTH", help="of the worst windows (default: 10h 24h)")
    add("--threshold", nargs="+", type=float, metavar="J", help="in 1/(cm2 s MeV), one or one each")
    add("--band-threshold", type=float, metavar="J", help="in 1/(cm2 s), for the time above it")
    add("--depth", nargs="+", type=float, metavar="MM", help="of aluminium (default: 0.1 to 5)")
    add("--geometry", help="sphere (default), slab or semi-infinite")
    add("--ae8", metavar="min|max", help="set AE8 beside it; needs the package aep8")


def _boundary(parser: Any) -> None:
    add = parser.add_argument
    add("--l-shell", type=float, required=True, metavar="L", help="1.5 to 10")
    add("--altitude", type=float, required=True, metavar="KM", help="150 to 20,000")
    add("--mlt", type=float, metavar="H", help="default: the mean over MLT")
    _energies(parser)
    _span(parser)
    add("--step", default="1h", help="default: %(default)s")
    add("-o", "--output", required=True, metavar="OUT", help=f"write the flux as {_DATA}")
    group = parser.add_argument_group("model")
    _activity(group, "a record of AE or SME", required=True)
    group.add_argument("--forecast", metavar="FILE", help="a series that continues the record")
    group.add_argument("--forecast-scale", type=float, metavar="X", help="default: the record's")
    _choice_of_model(group)


def _figures(parser: Any) -> None:
    add = parser.add_argument
    add("-o", "--output", default="figures", metavar="FOLDER", help="default: %(default)s")
    add("--format", default="png", choices=["png", "pdf", "svg"], help="default: %(default)s")
    add("--model", metavar="FILE", help="a fitted model, in place of the published one")
    add("--profiles", metavar="FILE", help="ELFIN profiles from the fit command, as data points")
    add("--comparison", metavar="FILE", help="the output of compare --equatorial, as data points")
    add = parser.add_argument_group("world map").add_argument
    add("--altitude", type=float, default=450.0, metavar="KM", help="default: %(default)g")
    add("--energy", type=float, default=500.0, metavar="KEV", help="default: %(default)g")
    add("--level", default="moderate", help="of activity (default: %(default)s)")
    add("--date", default="2021-01-01", help="of the magnetic field (default: %(default)s)")


def _infer(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="L2_FILE", help="el?_l2_epdef_*.cdf, of one probe")
    add("-o", "--output", metavar="OUT", help=f"write the profiles as {_DATA}")
    add("--plot", metavar="OUT", help=f"draw a science zone as {_PICTURE}")
    add("--zone", type=int, metavar="N", help="which, from 1 (default: that with most profiles)")
    add("--model", metavar="FILE", help="a fitted model to draw, in place of the published one")
    add("--ephemeris", metavar="FILE", help="an orbit (default: state files beside the L2 files)")
    add("--satellite", metavar="NAME", help="a name or catalog number in the ephemeris")
    add(
        "--clean-level",
        default="clean",
        metavar="LEVEL",
        help="none, dirty, dusty or clean (default)",
    )
    add("--altitude", nargs="+", type=float, metavar="KM", help="default: the paper's 18")
    add(
        "--diffusion",
        default="1/cos",
        metavar="FORM",
        help="D_aa as 1/cos (default), 1/cos2 or cos",
    )
    _table(parser)


def _compare(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="MAGEIS_FILE", help="level 2 or 3 files, of one or both probes")
    add(
        "--equatorial",
        action="store_true",
        help="compare means near the equator, as the paper does",
    )
    add("--profiles", metavar="FILE", help="with --equatorial: ELFIN profiles from the fit command")
    add("--uncorrected", action="store_true", help="use the flux with its background left in")
    add(
        "--clean-level",
        default="clean",
        metavar="LEVEL",
        help="none, dirty, dusty or clean (default)",
    )
    _span(parser)
    add("-o", "--output", metavar="OUT", help=f"write the pairs as {_DATA}")
    add("--plot", metavar="OUT", help=f"draw spectra and a scatter as {_PICTURE}")
    _model(parser)


def _fit(parser: Any) -> None:
    add = parser.add_argument
    add("archive", metavar="FOLDER", help="holds ELFIN's L2 and state files, at any depth")
    _span(parser)
    add("-o", "--output", default="model.json", metavar="OUT", help="the model (%(default)s)")
    add(
        "--work",
        metavar="FOLDER",
        help="for checkpoints, profiles and scores (default: OUT's name + -work)",
    )
    add(
        "--refine",
        action="store_true",
        help="refine all coefficients jointly after the stepwise fit",
    )
    add("--diffusion", default="1/cos", metavar="FORM", help="as for infer")
    add("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="use this dask.distributed cluster instead")
    _activity(parser.add_argument_group("activity"), "a file of SME", required=True)


def _energies(parser: Any) -> None:
    text = "60 to 1500 (default: 11 energies)"
    parser.add_argument("--energy", nargs="+", type=float, metavar="KEV", help=text)


def _choice_of_model(group: Any) -> None:
    group.add_argument("--index", default="mean", help="ae_star, ae_star_star or mean (default)")
    group.add_argument("--model", metavar="FILE", help="a fitted model, in place of the published")


def _span(parser: Any, stop_default: str = "") -> None:
    parser.add_argument("--start", metavar="T", help="UTC, such as 2021-03-01 or 2021-03-01T12:00")
    parser.add_argument("--stop", metavar="T", help=f"UTC, not included{stop_default}")


def _activity(group: Any, what: str, required: bool = False) -> None:
    add = group.add_argument
    add(
        "--activity",
        action="append",
        required=required,
        metavar="FILE" if required else "LEVEL|FILE",
        help=f"{what}; repeat it for files that continue one another",
    )
    add("--activity-scale", type=float, default=1.0, metavar="X", help="SME is about 1.28 x AE")
    add("--activity-column", metavar="NAME", help="the activity file's column, by name or number")
    add(
        "--activity-time-format", metavar="FORMAT", help="unix, mjd, jd, excel or a strptime format"
    )
    add("--activity-decimal", metavar="MARK", help="the activity file's decimal mark: . or ,")


def _model(parser: Any) -> None:
    group = parser.add_argument_group("model")
    _activity(group, "quiet, moderate (default), active, very_active, or a file of AE or SME")
    add = group.add_argument
    _choice_of_model(group)
    add("--mlt-modulation", action="store_true", help="modulate with magnetic local time")
    add("--field", default="igrf", help="igrf (default, the fast table), igrf-traced, opq or t89")
    add("--kp", type=float, help="Kp for --field t89 (default: 2)")


def _table(parser: Any) -> None:
    add = parser.add_argument_group("for an orbit table whose header leaves them open").add_argument
    add("--frame", help="GEO, GEI, J2000, TEME, MOD, GSM, GSE, SM, MAG or geodetic")
    add("--units", help="km (default), m or re")
    add("--columns", nargs=3, metavar="NAME", help="x y z, or lat lon alt; numbers if no header")
    add("--time-column", metavar="NAME")
    add("--time-format", metavar="FORMAT", help="unix, mjd, jd, excel or a strptime format")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
