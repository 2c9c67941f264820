"""AE and SME from OMNI, OMNIWeb, SuperMAG and plain text files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ..constants import FILL_FROM_NT
from ..errors import InputError, first_few, warn
from ..files.dates import read_times, time_columns
from ..files.table import Table, find_table, split, words
from ..files.text import read_lines
from .indices import tidy

PathLike = str | os.PathLike[str]

UNNAMED_INDEX = "AE or SME"
_CLOCK = ["year", "doy", "hour", "minute"]
# Fields in a row: how many of them give the time, and which one (from 1) is AE.
_OMNI_LAYOUTS = {55: (3, 42), 56: (3, 42), 57: (3, 42), 46: (4, 38), 49: (4, 38)}
_FILLER_WORDS = {"index", "nt", "1", "5", "m", "min", "minute", "hourly", "kyoto", "supermag"}
_MISSING = ["", "nan", "na", "n/a", "#n/a", "null", "none"]


def read_activity(
    path: PathLike | Sequence[PathLike],
    *,
    column: str | int | None = None,
    time_format: str | None = None,
    decimal: str | None = None,
) -> pd.Series:
    """Return AE or SME in nT, indexed by UTC, with fill as NaN.

    The Series is named for the index that it holds. The layout is recognised from the content:
    OMNI2 hourly, OMNI 1- and 5-minute, an OMNIWeb listing beside its ``.fmt`` file, SuperMAG text
    or CSV, or a plain table of times and values.

    Parameters
    ----------
    path
        A file, or several that continue one another.
    column
        The column with the values, by name or counted from 1, where the file leaves that open.
    time_format
        "unix", "mjd", "jd" or a ``strptime`` format, where the times are ambiguous.
    decimal
        "." or ",", where the numbers are ambiguous.
    """
    paths = [
        Path(p).expanduser() for p in ([path] if isinstance(path, str | os.PathLike) else path)
    ]
    if not paths:
        raise InputError("no activity file was given")
    parts = [_read_one(one, column, time_format, decimal) for one in paths]
    if len({part.name for part in parts}) > 1:
        held = ", ".join(f"{p} holds {part.name}" for p, part in zip(paths, parts, strict=True))
        raise InputError(f"AE and SME differ in scale and cannot be joined: {held}")
    series = tidy(pd.concat(parts))
    series.attrs["source"] = ", ".join(one.name for one in paths)
    return series


def index_columns(names: Sequence[str]) -> tuple[str, list[str]] | None:
    """Return which index some columns hold, and its one column or its upper and lower ones."""
    found = {" ".join(w for w in words(name) if w not in _FILLER_WORDS): name for name in names}
    for index, parts in (
        ("SME", ["sme"]),
        ("SME", ["smu", "sml"]),
        ("AE", ["ae"]),
        ("AE", ["au", "al"]),
        (UNNAMED_INDEX, ["value"]),
        (UNNAMED_INDEX, ["activity"]),
    ):
        if all(part in found for part in parts):
            return index, [found[part] for part in parts]
    return None


def index_values(columns: np.ndarray) -> np.ndarray:
    """Return the index from its one column, or as upper less lower."""
    # Fill goes first: fill less fill would be a perfectly quiet 0.
    columns = np.where(np.abs(columns) < FILL_FROM_NT, columns, np.nan)
    return columns[:, 0] if columns.shape[1] == 1 else columns[:, 0] - columns[:, 1]


def _read_one(
    path: Path, column: str | int | None, time_format: str | None, decimal: str | None
) -> pd.Series:
    lines = read_lines(path)
    if isinstance(column, str) and column.isdigit():
        column = int(column)

    def is_header(names: list[str]) -> bool:
        named = column in names if isinstance(column, str) else column or index_columns(names)
        return bool(time_columns(names) and named)

    table = find_table(path, lines, is_header, decimal) or _headless_table(path, lines, decimal)
    if isinstance(column, int):
        if not 1 <= column <= len(table.names):
            raise InputError(f"{path}: no column {column}; it has {len(table.names)}")
        column = table.names[column - 1]
    chosen = index_columns([column] if column else table.names)
    if chosen is None and column is None:
        raise InputError(
            f"{path}: no column is named AE, SME, or SMU and SML, among "
            f"{first_few(table.names, 12)}. Name the one to use with column= (--activity-column), "
            "or, for an OMNIWeb listing, keep its .fmt file beside it."
        )
    index, value_names = chosen or (UNNAMED_INDEX, [str(column)])

    time_names = time_columns(table.names)
    cells = table.select([*time_names, *value_names])
    time = read_times(table, cells[time_names], time_format)
    numbers = table.numbers(cells[value_names])
    blank = cells[value_names].map(str.lower).isin(_MISSING).to_numpy()
    garbled = cells.index[(np.isnan(numbers) & ~blank).any(axis=1) & ~np.isnat(time)]
    if len(garbled):
        table.require_numbers(cells[value_names], numbers)
    table.report(garbled, "not a number, so treated as missing")
    values = index_values(numbers)
    if np.mean(values < 0) > 0.1:
        warn(f"{path}: {value_names[0]} is often negative, which AE and SME never are")
    return pd.Series(values, time, name=index)


def _headless_table(path: Path, lines: list[str], decimal: str | None) -> Table:
    """Name the columns of a file with no header, from its ``.fmt`` file or its shape."""
    named = find_table(path, lines, lambda names: bool(time_columns(names)), decimal)
    for first, line in enumerate(lines[:500]):
        if re.match(r"\s*(19|20)\d\d\s+\d{1,3}\s+\d{1,2}\s+\S", line):
            return Table(path, _omni_names(path, lines, first), lines, first, None, decimal)
        if named is None and re.match(r'\s*"?\d{1,4}[-/.]\d', line):
            delimiter = next((mark for mark in "\t;," if mark in line), None)
            cells = split(line, delimiter)
            split_stamp = len(cells) > 2 and ":" in cells[1]
            names = ["date", "time"] if split_stamp else ["time"]
            rest = [f"column {n + 1}" for n in range(len(names), len(cells))]
            names += ["value"] if len(rest) == 1 else rest
            return Table(path, names, lines, first, delimiter, decimal)
    if named is None:
        raise InputError(
            f"{path}: not an OMNI or SuperMAG file, nor a table with a time column and an AE or "
            "SME column"
        )
    return named


def _omni_names(path: Path, lines: list[str], first: int) -> list[str]:
    rows = [line.split() for line in lines[first : first + 100] if line.strip()]
    width = int(np.median([len(row) for row in rows]))
    legend = path.with_suffix(".fmt")
    if legend.is_file():
        items = (re.match(r"\s*\d+\s+(.*?)\s+[IFE]\d[\d.]*\s*$", s) for s in read_lines(legend))
        names = [item[1] for item in items if item]
        if len(names) != width:
            raise InputError(f"{path}: has {width} columns, but {legend} names {len(names)}")
        return names
    names = [f"column {number + 1}" for number in range(width)]
    if width in _OMNI_LAYOUTS:
        clock, field = _OMNI_LAYOUTS[width]
        names[field - 1] = "AE"
    else:
        hours_repeat = len({tuple(row[:3]) for row in rows}) < 0.75 * len(rows)
        clock = 4 if hours_repeat else 3
        days = {tuple(row[:3]) for row in rows}
        if len({tuple(row[:4]) for row in rows}) < 0.75 * len(rows) or (
            hours_repeat and len(rows) > 60 * len(days)
        ):
            raise InputError(
                f"{path}, line {first + 1}: the rows do not start with year, day of year and "
                "hour. Add a header line that names the columns."
            )
    names[:clock] = _CLOCK[:clock]
    return names
