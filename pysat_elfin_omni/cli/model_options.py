"""Turning the options that several commands share into keywords."""

import argparse
from typing import Any

from ..activity.sources import read_if_file


def activity_of(options: argparse.Namespace) -> Any:
    """Return the level, or the series in the files."""
    sources = options.activity or ["moderate"]
    return read_if_file(
        sources[0] if len(sources) == 1 else sources,
        column=options.activity_column,
        time_format=options.activity_time_format,
        decimal=options.activity_decimal,
    )


def model_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords of `fly` that choose the model."""
    names = ("index", "mlt_modulation", "field", "model", "kp", "activity_scale")
    return {name: getattr(options, name) for name in names}
