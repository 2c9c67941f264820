"""AE and SME from OMNI, OMNIWeb, SuperMAG, Kyoto and plain files."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError, first_few
from ..files.headless import find_rows, with_time_names
from ..files.records import Records, read_records
from ..files.table import MISSING, Table, find_table, has_matching_row, is_value, split, words
from ..files.text import read_lines
from ..files.time_names import time_roles
from .indices import tidy
from .kyoto import read_wdc
from .names import index_columns, index_named, index_values, other_index, warn_if_implausible
from .omni import archive_names, with_legend

PathLike = str | os.PathLike[str]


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
    or CSV, Kyoto WDC, IAGA-2002, or a plain table of times and values.

    Parameters
    ----------
    path
        A file, or several that continue one another.
    column
        The column with the values, by name or counted from 1, where the file leaves that open.
    time_format
        "unix", "mjd", "jd", "excel" or a ``strptime`` format, where the times are ambiguous.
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


def _read_one(
    path: Path, column: str | int | None, time_format: str | None, decimal: str | None
) -> pd.Series:
    lines = read_lines(path)
    if (records := read_wdc(path, lines)) is None:
        index, records = _read_table(path, lines, column, time_format, decimal)
    elif column is not None and words(column) != ["ae"]:
        raise InputError(f"{path}: a Kyoto WDC file gives AE, so column={column!r} does not apply")
    else:
        index = "AE"
    records = records.in_order()
    warn_if_implausible(records.values[:, 0], index, str(path))
    return pd.Series(records.values[:, 0], records.time, name=index)


def _read_table(
    path: Path,
    lines: list[str],
    column: str | int | None,
    time_format: str | None,
    decimal: str | None,
) -> tuple[str, Records]:
    if isinstance(column, str) and column.isdecimal():
        column = int(column)
    table = _find(path, lines, column, time_format, decimal)
    # Where the header numbers its columns, as OMNIWeb's does, a number means those.
    numbers = {int(name): n for n, name in enumerate(table.names) if name.isdecimal()}
    numbers = numbers or {n + 1: n for n in range(len(table.names))}
    table = with_legend(table)
    if table.names[1:] == ["0"]:  # how pandas saves a Series with no name
        table = replace(table, names=[table.names[0], "value"])
    roles = time_roles(table.names)
    if column is None:
        if (chosen := index_columns(table.names)) is None:
            raise InputError(
                f"{path}: no column is named AE, SME, or SMU and SML, among "
                f"{first_few(table.names, 12)}. Name the one to use with column= "
                "(--activity-column), or, for an OMNIWeb listing, keep its .fmt file beside it."
            )
        index, names = chosen
        rival = index_columns([name for name in table.names if name not in names])
        if rival and rival[0] == index and len(rival[1]) == len(names):
            raise InputError(
                f"{path}: both {names[0]!r} and {rival[1][0]!r} may give the index. Name the one "
                "to use with column= (--activity-column)."
            )
    else:
        if not isinstance(column, str) and column not in numbers:
            raise InputError(f"{path}: no column {column}; choose from {first_few(numbers, 12)}")
        place = _place_named(table, column) if isinstance(column, str) else numbers[column]
        if place in roles:
            raise InputError(
                f"{path}: column {column} is {table.names[place]!r}, which gives the time. Choose "
                f"another of {first_few(table.names, 12)}."
            )
        names = [table.names[place]]
        index = index_named(names[0], f"{path}: column {column}")
    for name in names:
        label = table.labels(roles)[table.place_of(name)]
        if {"pt", "t", "mt", "ut"} & set(words(label)) or other_index(label):
            raise InputError(f"{path}: {name} is labelled {label!r}; give AE or SME in nT")

    records, text = read_records(table, roles, names, time_format)
    blank = text.map(str.lower).isin(MISSING).to_numpy()
    garbled = text.index[(np.isnan(records.values) & ~blank).any(axis=1)]
    if len(garbled):
        table.require_numbers(text, records.values)
    table.report(garbled, "not a number, so treated as missing")
    lower = index_values(records.values[:, -1:])
    if len(names) == 2 and np.sum(lower > 0) > max(10, 0.9 * np.isfinite(lower).sum()):
        raise InputError(
            f"{path}: {names[1]} is nearly always positive, so it may have lost its sign. "
            "Correct it, or add a column of AE or SME."
        )
    return index, replace(records, values=index_values(records.values)[:, None])


def _place_named(table: Table, column: str) -> int:
    """Return a column's place, whatever the case of its letters and with or without its unit."""
    alike = [name for name in table.names if words(name) in (words(column), [*words(column), "nt"])]
    return table.place_of(alike[0] if len(alike) == 1 else column)


def _find(
    path: Path,
    lines: list[str],
    column: str | int | None,
    time_format: str | None,
    decimal: str | None,
) -> Table:
    def is_header(names: list[str]) -> bool:
        named = column in names if isinstance(column, str) else index_columns(names)
        return bool(named and time_roles(names))

    def has_time(names: list[str]) -> bool:
        return bool(time_roles(names)) and not is_value(names[1] if not names[0] else names[0])

    rows = find_rows(path, lines, decimal)
    if table := find_table(path, lines, is_header, decimal):
        return table
    table = find_table(path, lines, has_time, decimal)
    if table and (rows is None or has_matching_row(table)):
        return table
    if rows is None:
        raise InputError(
            f"{path}: not an OMNI, SuperMAG or Kyoto AE file, nor a table with a time column and "
            "an AE or SME column"
        )
    return _named_by_shape(rows, column, time_format)


def _named_by_shape(table: Table, column: str | int | None, time_format: str | None) -> Table:
    """Name the columns of a table whose header, if it has one, does not name the time."""
    if names := archive_names(table):
        return replace(table, names=names)
    width = len(table.names)
    values_from = column - 1 if isinstance(column, int) and 3 < column <= width else width - 1
    table = with_time_names(table, time_format, values_from, shortest_s=60)
    clock = [name for name in table.names if not name.startswith("column")]
    above = [line.lstrip("#%/ ") for line in table.lines[: table.first] if words(line)]
    header = split(above[-1], table.delimiter) if above else []
    if len(header) == width or (table.delimiter is None and len(header) == width - len(clock) + 1):
        return replace(table, names=clock + header[len(header) - (width - len(clock)) :])
    if column is None and (other := other_index(" ".join(above))):
        raise InputError(
            f"{table.path}: the lines above the table speak of {other}, and not of AE or SME. If "
            "it does hold one of those, add a header such as time,AE."
        )
    # An OMNIWeb listing may be of any one quantity.
    if width == len(clock) + 1 and "doy" not in clock:
        return replace(table, names=[*clock, "value"])
    return table
