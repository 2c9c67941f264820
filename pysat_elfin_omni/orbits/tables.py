"""Orbits in CSV and other text tables."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files.dates import read_times, time_columns
from ..files.table import find_table
from .columns import choose_layout, layouts
from .ephemeris import Ephemeris, from_layout


def read_table(
    path: Path,
    lines: list[str],
    *,
    frame: str | None = None,
    units: str | None = None,
    columns: Sequence[str] | None = None,
    time_column: str | None = None,
    time_format: str | None = None,
    decimal: str | None = None,
) -> Ephemeris:
    """Return the orbit in a table whose header names a time and three position columns."""

    def has_position(names: list[str]) -> bool:
        return set(columns) <= set(names) if columns else bool(layouts(names))

    def has_time(names: list[str]) -> bool:
        return time_column in names if time_column else bool(time_columns(names))

    # The last two find a header that lacks something, so that the message can say what.
    tests = (lambda names: has_position(names) and has_time(names), has_position, has_time)
    table = next(filter(None, (find_table(path, lines, test, decimal) for test in tests)), None)
    if table is None:
        raise InputError(
            f"{path}: not a TLE, OMM or OEM file, nor a table whose header names its columns, "
            "such as time,x_geo_km,y_geo_km,z_geo_km or time,lat,lon,alt_km"
        )
    layout = choose_layout(table.names, str(path), frame, columns)
    time_names = [time_column] if time_column else time_columns(table.names)
    if not time_names and not table.names[0]:
        time_names = [""]  # pandas saves its index under no name
    if not time_names:
        raise InputError(
            f"{path}: no time column among {', '.join(table.names)}. "
            "Name it with time_column= (--time-column)."
        )
    cells = table.select([*time_names, *layout.columns])
    time = read_times(table, cells[time_names], time_format)
    timed = ~np.isnat(time)
    values = table.numbers(cells[list(layout.columns)])
    table.require_numbers(cells[list(layout.columns)], values)
    orbit = from_layout(time[timed], values[timed], layout, ["", "", ""], units, str(path))
    table.report(cells.index[timed][~orbit.located], "no usable position, so flagged")
    orbit.name = path.name
    return orbit
