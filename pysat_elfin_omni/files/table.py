"""Text tables: finding the header, splitting the rows and reading numbers."""

import csv
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..constants import FloatArray
from ..errors import InputError, first_few, require_choice, warn

HEADER_SEARCH_LINES = 500
MISSING = ("", "nan", "na", "n/a", "#n/a", "null", "none", "nat", "-", "--")
_DELIMITERS = (",", ";", "\t", "|", None)  # None is any run of blanks
_COMMENT_MARKS = ("#", "%", "//", "</", "```")
_RULE = re.compile(r"[-=_+|:,;\s]*")
_VALUE = re.compile(r"[-+]?[.,]?\d[-+\d.,:/' eEdDTZ]*|\d+[-/.]\d+[-/.]\d.*|.*\d:\d\d.*")
_UNIT = re.compile(r"(?i)[(\[]?(km|m|r_?e|nt|deg(rees?)?|°|rad(ians?)?|(kilo)?met(er|re)s?)[)\]]?")

HeaderTest = Callable[[list[str]], bool]


def words(name: object) -> list[str]:
    """Return the lower-case words of a column name: ``"X_GEO (km)"`` gives x, geo, km."""
    return re.findall(r"[a-z0-9]+", str(name).lower())


def split(line: str, delimiter: str | None) -> list[str]:
    """Return a line's cells, unquoted and trimmed."""
    if delimiter is None:
        if '"' in line:
            return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        return line.split()
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    """Return whether a line is a comment, or closes the markup around a pasted table."""
    return line.lstrip().startswith(_COMMENT_MARKS)


def is_value(cell: str) -> bool:
    """Return whether a cell looks like a number, a date or a clock."""
    return bool(_VALUE.fullmatch(cell))


@dataclass(frozen=True)
class Table:
    """Named columns over the lines of a file, from line ``first`` (counted from 0) on."""

    path: Path
    names: list[str]
    lines: list[str]
    first: int
    delimiter: str | None
    decimal: str | None = None
    unit_lines: tuple[int, ...] = ()  # between the header and the data
    is_header: HeaderTest | None = None

    def place_of(self, name: str) -> int:
        """Return where the one column of a name is."""
        if name not in self.names:
            raise InputError(f"{self.path}: no column {name!r} among {first_few(self.names, 20)}")
        if self.names.count(name) > 1:
            raise InputError(f"{self.path}: more than one column is named {name!r}; rename one")
        return self.names.index(name)

    def select(self, names: Sequence[str]) -> pd.DataFrame:
        """Return named columns as text, indexed by line number."""
        return self.take([self.place_of(name) for name in names])

    def take(self, places: Sequence[int], most: int | None = None) -> pd.DataFrame:
        """Return columns, counted from 0, as text indexed by line number.

        In a row with too few or too many cells no cell can be trusted but the first.
        """
        width = len(self.names)
        numbers, rows, ragged = [], [], []
        for number, cells in itertools.islice(self._rows(), most):
            if len(cells) < width or any(cells[width:]):
                ragged.append(number)
                cells = cells[:1] + [""] * (width - 1)
            numbers.append(number)
            rows.append([cells[place] for place in places])
        if not rows:
            raise InputError(f"{self.path}: no rows of data below the header")
        if len(ragged) == len(rows):
            raise InputError(
                f"{self.path}, line {ragged[0]}: no row has the {width} cells that the header "
                f"names ({first_few(self.names, 12)}). Give each column one name."
            )
        names = [self.names[place] for place in places]
        return pd.DataFrame(rows, index=numbers, columns=names, dtype=object)

    def labels(self, optional: Collection[int]) -> list[str]:
        """Return what the rows of units say of each column.

        Between blanks an empty cell cannot be seen, so the ``optional`` columns may have none.
        """
        labels = [""] * len(self.names)
        for number in self.unit_lines:
            cells = _names_in(self.lines[number], self.delimiter)
            places: Sequence[int] = range(len(labels))
            if self.delimiter is None and len(cells) == len(labels) + 1 and ":" in cells[1]:
                cells[:2] = [" ".join(cells[:2])]
            if self.delimiter is None and len(cells) != len(labels):
                places = [place for place in places if place not in optional]
            if len(cells) > len(places) or (self.delimiter is None and len(cells) < len(places)):
                raise InputError(
                    f"{self.path}, line {number + 1}: cannot tell which column each unit belongs "
                    "to. Give every column one, or put them in the names, as in x_km."
                )
            for place, cell in zip(places, cells, strict=False):
                if cell.lower() not in MISSING:
                    labels[place] = f"{labels[place]} {cell}".strip()
        return labels

    def require_one_header(self, line_numbers: Sequence[int]) -> None:
        """Refuse a line that starts another table, whose columns may mean something else."""
        for number in line_numbers[:HEADER_SEARCH_LINES]:
            names = _names_in(self.lines[number - 1], self.delimiter)
            if self.is_header and len(names) > 1 and self.is_header(names):
                raise InputError(
                    f"{self.path}, line {number}: a second header, which differs from the first. "
                    "Keep one table in a file."
                )

    def numbers(self, cells: pd.DataFrame) -> FloatArray:
        """Return text columns as numbers, with NaN for whatever is no number."""
        text = pd.Series(cells.to_numpy().ravel(), dtype=object)
        joined = "\n".join(text)
        if "," in joined or self.decimal == "," or self.delimiter == ";":
            mark = self.decimal or self._decimal_mark(text, cells.index.repeat(cells.shape[1]))
            group = re.escape("," if mark == "." else ".")
            grouped = text.str.fullmatch(rf"[-+]?\d{{1,3}}({group}\d{{3}})+({re.escape(mark)}\d*)?")
            text = text.mask(grouped, text.str.replace(group, "", regex=True))
            text = text.mask(text.str.contains(group), "").str.replace(",", ".")
        if re.search(r"\d[ ']\d", joined):
            text = text.str.replace(r"(?<=\d)[ '](?=\d{3}(\D|$))", "", regex=True)
        if re.search(r"[dD][-+]?\d", joined):  # Fortran's double precision
            text = text.str.replace(r"(?<=[\d.])[dD](?=[-+]?\d+$)", "e", regex=True)
        values = np.array(pd.to_numeric(text, errors="coerce"), float)
        return values.reshape(cells.shape)

    def require_numbers(self, cells: pd.DataFrame, values: FloatArray) -> None:
        """Refuse a column in which nothing is a number."""
        for name in cells.columns[np.isnan(values).all(axis=0)]:
            raise InputError(
                f"{self.path}, line {cells.index[0]}: {name} holds no plain numbers; it starts "
                f"with {cells[name].iloc[0]!r}. Write bare numbers, with any unit in the header."
            )

    def report(self, line_numbers: Sequence[int], problem: str) -> None:
        """Warn once about all the lines that share a problem."""
        if len(line_numbers):
            plural = "s" if len(line_numbers) > 1 else ""
            warn(f"{self.path}, line{plural} {first_few(line_numbers)}: {problem}")

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        width = len(self.names)
        # Files joined end to end repeat their header and its units.
        repeats = {self.lines[number] for number in self.unit_lines}
        for number, line in enumerate(self.lines[self.first :], self.first + 1):
            if not (is_comment(line) or line in repeats or _RULE.fullmatch(line)):
                cells = split(line, self.delimiter)
                if self.delimiter is None and len(cells) == width + 1:
                    _join_stamp(cells)
                if any(cells) and cells[:width] != self.names:
                    yield number, cells

    def _decimal_mark(self, text: pd.Series, line_numbers: pd.Index) -> str:
        """Tell a decimal mark from a thousands separator, or refuse to guess."""
        doubtful = text.str.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
        votes = text[~doubtful].str.extract(r"^[-+]?[\d.,' ]*?([.,])\d+(?:[eE][-+]?\d+)?$")[0]
        if votes.notna().any():
            return str(votes.mode()[0])
        if doubtful.any():
            where = int(doubtful.argmax())
            raise InputError(
                f"{self.path}, line {line_numbers[where]}: the mark in {text[where]!r} may be a "
                "decimal mark or a thousands separator. Name the decimal mark with decimal= "
                "(--decimal or --activity-decimal)."
            )
        return "."


def find_table(
    path: Path, lines: list[str], is_header: HeaderTest, decimal: str | None = None
) -> Table | None:
    """Return the table under the line that passes as its header.

    A title may pass too, so a line with matching rows right below it is preferred.
    """
    if decimal is not None:
        require_choice("decimal mark", decimal, [".", ","])
    # A comment may describe the columns, so it is the header only if no plain line is.
    head = list(enumerate(lines[:HEADER_SEARCH_LINES]))
    plain = [item for item in head if not is_comment(item[1])]
    comments = [item for item in head[::-1] if is_comment(item[1])]
    fallback = None
    for number, line in plain + comments:
        if fallback and is_comment(line) and number >= fallback.first:
            continue
        for delimiter in _DELIMITERS:
            names = _names_in(line, delimiter)
            blanks_split_it = delimiter is not None or not re.search("[,;]", line)
            if len(names) > 1 and blanks_split_it and is_header(names):
                table = Table(path, names, lines, number + 1, delimiter, decimal, (), is_header)
                table = _with_row_numbers(_below_units(table))
                if has_matching_row(table):
                    return table
                fallback = fallback or table
    return fallback


def _names_in(line: str, delimiter: str | None) -> list[str]:
    line = line.lstrip("#%/ ").rstrip("| ")
    if delimiter is None:
        bracket = r"[(\[][^)\]]*[)\]]"
        names = re.findall(rf'"[^"]*"|<[^>]*>|{bracket}|[^\s(\[]+(?:\s*{bracket})?', line)
        return [name.strip('"') for name in names]
    names = split(line, delimiter)
    while names and not names[-1]:
        names.pop()
    return names


def _join_stamp(cells: list[str]) -> None:
    """Make one cell of a date and a clock that stand under one name."""
    for place, cell in enumerate(cells[1:]):
        if ":" in cell:
            if ":" not in cells[place] and len(cells[place]) > 5:
                cells[place : place + 2] = [f"{cells[place]} {cell}"]
            return


def _below_units(table: Table) -> Table:
    """Start a table below the rows of units that follow its header."""
    for number in range(table.first, min(table.first + 5, len(table.lines))):
        line = table.lines[number]
        cells = _names_in(line, table.delimiter)
        if _RULE.fullmatch(line.lstrip("#%/")):
            continue
        units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
        values = sum(map(is_value, cells))
        full = len(cells) == len(table.names)
        if is_comment(line):
            if not (2 * units >= len(cells) or (units and full)):
                continue
        elif units <= values:
            worded = full and not values and any(c.lower() not in MISSING for c in cells[1:])
            if not worded or (table.is_header and table.is_header(cells)):
                break
        table = replace(table, first=number + 1, unit_lines=(*table.unit_lines, number))
    return table


def _with_row_numbers(table: Table) -> Table:
    """Name the column of row numbers that R and pandas print under no header cell."""
    rows = [cells for _, cells in itertools.islice(table._rows(), 5)]
    counts = [[str(start + n) for n in range(len(rows))] for start in (0, 1)]
    wider = all(len(row) > len(table.names) and row[len(table.names)] for row in rows)
    if len(rows) > 1 and wider and [row[0] for row in rows] in counts and not table.unit_lines:
        return replace(table, names=["row", *table.names])
    return table


def has_matching_row(table: Table) -> bool:
    """Return whether the first row holds values, in as many cells as the header has."""
    _, cells = next(table._rows(), (0, []))
    width = len(table.names)
    return len(cells) >= width and not any(cells[width:]) and any(map(is_value, cells))
