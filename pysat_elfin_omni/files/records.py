"""A table's rows as times and numbers, in order of time. Orbits and indices share this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..constants import FloatArray, IntArray, TimeArray
from ..errors import InputError, warn
from ..times import iso
from .dates import FORMAT_OPTION
from .table import Table
from .time_cells import TimeColumn, TimeReader
from .time_names import STAMP

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Records:
    """Times and a row of values for each, with the lines that they came from."""

    source: str
    lines: IntArray
    time: TimeArray
    values: FloatArray

    def in_order(self) -> "Records":
        """Sort by time and drop repeats, with a warning. Repeats that disagree are refused."""
        if (self.time[1:] > self.time[:-1]).all():
            return self
        # A repeat with missing values gives way to one that has them.
        missing = np.isnan(self.values).sum(axis=1) > 0
        order = np.lexsort((missing, self.time))
        lines, time, values = self.lines[order], self.time[order], self.values[order]
        repeat = np.append(False, np.diff(time) == np.timedelta64(0))
        differs = np.append(False, np.any(values[1:] != values[:-1], axis=1)) & ~missing[order]
        for row in np.flatnonzero(repeat & differs):
            raise InputError(
                f"{self.source}, lines {lines[row - 1]} and {lines[row]}: different values for the "
                f"same time, {iso(time[row])} ({(repeat & differs).sum():,} such in all). Keep one "
                "row for each time, and check that the times have not lost their finer part."
            )
        if repeat.any():
            warn(
                f"{self.source}, line {lines[repeat].min()}: dropped {repeat.sum():,} row(s) that "
                "repeat another, from this one on"
            )
        kept = np.sort(order[~repeat])
        if (backward := np.diff(self.time[kept]) < np.timedelta64(0)).any():
            warn(
                f"{self.source}, line {self.lines[kept][1:][backward][0]}: time runs backward, so "
                "the rows were sorted"
            )
        return replace(self, lines=lines[~repeat], time=time[~repeat], values=values[~repeat])


def read_records(
    table: Table,
    roles: dict[int, str],
    names: Sequence[str],
    time_format: str | None,
    time_column: str | None = None,
) -> tuple[Records, pd.DataFrame]:
    """Return the rows that have a time, with the named columns as numbers and also as text."""
    places = [table.place_of(name) for name in names]
    chosen = None if time_column is None else table.place_of(time_column)
    roles = {place: role for place, role in roles.items() if place not in places}
    stamps = [table.names[place] for place, role in roles.items() if role == STAMP]
    for name in filter(None, stamps):
        table.place_of(name)
    if not roles or chosen in places:
        raise InputError(f"{table.path}: the time column cannot be one of {', '.join(names)} too")
    labels = table.labels(roles)
    titles = {place: f"{table.names[place]} {labels[place]}".strip() for place in roles}
    cells = table.take([*roles, *places])
    columns = [
        TimeColumn(titles[place], role, cells.iloc[:, n])
        for n, (place, role) in enumerate(roles.items())
    ]
    unused = [place for place in range(len(table.names)) if place not in (*roles, *places)]
    reader = TimeReader(str(table.path), lambda t: table.numbers(t.to_frame())[:, 0], time_format)
    time = reader.read(
        columns, table.take(unused, _SAMPLE_ROWS), None if chosen is None else titles[chosen]
    )

    timed = ~np.isnat(time)
    table.require_one_header(cells.index[~timed])
    lost = [line for line, *row in cells[~timed].itertuples() if row[-1][-1:].isdigit()]
    if len(lost) > timed.sum():
        raise InputError(
            f"{table.path}, line {lost[0]}: the time cannot be read here, nor in most other rows, "
            f"so the rest may be misread. Mend them, or check {FORMAT_OPTION}."
        )
    table.report(cells.index[~timed], "no readable time, so left out")
    text = cells.iloc[timed, len(roles) :]
    return Records(str(table.path), text.index.to_numpy(), time[timed], table.numbers(text)), text
