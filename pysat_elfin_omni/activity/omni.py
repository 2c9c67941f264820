"""The column names of OMNI files and OMNIWeb listings."""

import re
from dataclasses import replace

from ..errors import InputError
from ..files.table import Table, split
from ..files.text import read_lines

_CLOCK = ["year", "doy", "hour", "minute"]
# Fields in a row: how many of them give the time, and which one (from 1) is AE.
_LAYOUTS = {55: (3, 42), 56: (3, 42), 57: (3, 42), 46: (4, 38), 49: (4, 38)}


def archive_names(table: Table) -> list[str] | None:
    """Return the names for rows with no header, from a ``.fmt`` file or from their width."""
    path, width = table.path, len(table.names)
    if not re.fullmatch(r"(19|20)\d\d", split(table.lines[table.first], table.delimiter)[0]):
        return None
    legend = (path.with_suffix("") if path.suffix.lower() == ".gz" else path).with_suffix(".fmt")
    if legend.is_file():
        items = (re.match(r"\s*\d+\s+(.*?)\s+[IFE]\d[\d.]*\s*$", s) for s in read_lines(legend))
        names = [item[1] for item in items if item]
        if len(names) != width:
            raise InputError(
                f"{path}: has {width} columns, but {legend} names {len(names)}. Use the .fmt file "
                "that came with this listing."
            )
        return names
    if width not in _LAYOUTS:
        return None
    clock, field = _LAYOUTS[width]
    names = _CLOCK[:clock] + table.names[clock:]
    names[field - 1] = "AE"
    return names


def with_legend(table: Table) -> Table:
    """Name the numbered columns of an OMNIWeb page from the list of parameters above them."""
    items = (re.fullmatch(r"\s*(\d+)\s+([A-Za-z].*?)\s*", s) for s in table.lines[: table.first])
    legend = {item[1]: item[2] for item in items if item}
    return replace(table, names=[legend.get(name, name) for name in table.names])
