"""Text tables: finding the header, splitting the rows and reading numbers."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..constants import FloatArray
from ..errors import InputError, first_few, require_choice, warn

_HEADER_SEARCH_LINES = 500
_DELIMITERS = (",", ";", "\t", "|", None)  # None is any run of blanks
_COMMENT_MARKS = ("#", "%", "//")


def words(name: object) -> list[str]:
    """Return the lower-case words of a column name: ``"X_GEO (km)"`` gives x, geo, km."""
    return re.findall(r"[a-z0-9]+", str(name).lower())


def split(line: str, delimiter: str | None) -> list[str]:
    """Return a line's cells, unquoted and trimmed."""
    if delimiter is None:
        return line.split()
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


@dataclass(frozen=True)
class Table:
    """Named columns over the lines of a file, from line ``first`` (counted from 0) on."""

    path: Path
    names: list[str]
    lines: list[str]
    first: int
    delimiter: str | None
    decimal: str | None = None

    def select(self, names: Sequence[str]) -> pd.DataFrame:
        """Return columns as text, indexed by line number.

        In a row with too few or too many cells no cell can be trusted but the first.
        """
        for name in names:
            if self.names.count(name) != 1:
                count = "no" if name not in self.names else "more than one"
                raise InputError(
                    f"{self.path}: {count} column {name!r} among {first_few(self.names, 20)}"
                )
        places = [self.names.index(name) for name in names]
        width = len(self.names)
        numbers, rows, ragged = [], [], []
        for number, cells in self._rows():
            if len(cells) < width or any(cells[width:]):
                ragged.append(number)
                cells = cells[:1] + [""] * (width - 1)
            numbers.append(number)
            rows.append([cells[place] for place in places])
        if not rows:
            raise InputError(f"{self.path}: no rows of data below the header")
        if len(ragged) == len(rows):
            raise InputError(
                f"{self.path}, line {ragged[0]}: no row has the {width} cells that the header names"
            )
        return pd.DataFrame(rows, index=numbers, columns=list(names), dtype=object)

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
        values = np.array(pd.to_numeric(text, errors="coerce"), float)
        return values.reshape(cells.shape)

    def require_numbers(self, cells: pd.DataFrame, values: FloatArray) -> None:
        """Refuse a column in which nothing is a number."""
        for name in cells.columns[np.isnan(values).all(axis=0)]:
            raise InputError(
                f"{self.path}, line {cells.index[0]}: {name} holds no plain numbers; it starts "
                f"with {cells[name].iloc[0]!r}"
            )

    def report(self, line_numbers: Sequence[int], problem: str) -> None:
        """Warn once about all the lines that share a problem."""
        if len(line_numbers):
            plural = "s" if len(line_numbers) > 1 else ""
            warn(f"{self.path}, line{plural} {first_few(line_numbers)}: {problem}")

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self.lines[self.first :], self.first + 1):
            if not line.lstrip().startswith(_COMMENT_MARKS):
                cells = split(line, self.delimiter)
                if self.delimiter is None and len(cells) == len(self.names) + 1 and ":" in cells[1]:
                    cells[:2] = [" ".join(cells[:2])]  # a date and a clock under one name
                if any(cells) and cells[: len(self.names)] != self.names:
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
    path: Path,
    lines: list[str],
    is_header: Callable[[list[str]], bool],
    decimal: str | None = None,
) -> Table | None:
    """Return the table under the first line that passes as its header."""
    if decimal is not None:
        require_choice("decimal mark", decimal, [".", ","])
    # A comment may describe the columns, so it is the header only if no plain line is.
    head = list(enumerate(lines[:_HEADER_SEARCH_LINES]))
    plain = [item for item in head if not item[1].lstrip().startswith(_COMMENT_MARKS)]
    for number, line in plain + head[::-1]:
        line = line.lstrip("#%/ ").rstrip("| ")
        for delimiter in _DELIMITERS:
            if delimiter is None:
                names = re.findall(r"<[^>]*>|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
            else:
                names = split(line, delimiter)
            while names and not names[-1]:
                names.pop()
            blanks_split_it = delimiter is not None or not re.search("[,;]", line)
            if len(names) > 1 and blanks_split_it and is_header(names):
                return Table(path, names, lines, number + 1, delimiter, decimal)
    return None
