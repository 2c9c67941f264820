"""Finding and reading the time columns of a table."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..constants import TimeArray
from ..errors import InputError
from ..times import to_nanoseconds, to_utc
from .table import Table, words

_STAMP_WORDS = {"time", "date", "datetime", "timestamp", "epoch", "utc", "ut", "utcg", "tval"}
_NUMERIC = {  # origin as Unix time, and unit in seconds
    "unix": (0.0, 1.0),
    "mjd": (-40587 * 86400.0, 86400.0),
    "jd": (-2440587.5 * 86400.0, 86400.0),
}
_SYSTEMS = {"tai", "gps", "tt", "tdb"}
_QUALIFIERS = {"iso", "8601", "iso8601", "gmt", "z", "s", *_NUMERIC, *_SYSTEMS}
_PARTS = {
    "year": ("year", "yr", "yyyy"),
    "month": ("month", "mon", "mo"),
    "day": ("day", "dd", "dy"),
    "doy": ("doy", "dayofyear"),
    "hour": ("hour", "hr", "hh"),
    "minute": ("minute", "min", "mn"),
    "second": ("second", "sec", "ss"),
}
_PART_LIMITS = {"hour": (24, 3600), "minute": (60, 60), "second": (60, 1)}  # bound, seconds in one
_DAY_OR_MONTH_FIRST = r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})"


def time_columns(names: Sequence[str]) -> list[str]:
    """Return the columns that hold the time: one stamp, a date and a clock, or calendar parts."""
    stamps = [name for name in names if _is_stamp(set(words(name)))]
    dates = [name for name in stamps if "date" in words(name) and "time" not in words(name)]
    clocks = [name for name in stamps if "date" not in words(name)]
    if dates and clocks:
        return [dates[0], clocks[0]]
    parts = _calendar_parts(names)
    if dates and "hour" in parts:
        return [dates[0], *(parts[part] for part in _PART_LIMITS if part in parts)]
    calendar = "year" in parts and ("doy" in parts or {"month", "day"} <= parts.keys())
    if calendar and ("hour" in parts or not stamps):
        return list(parts.values())
    return stamps[:1]


def read_times(table: Table, cells: pd.DataFrame, time_format: str | None = None) -> TimeArray:
    """Return the times in a table's time columns. A row that has none is NaT, with a warning."""
    parts = _calendar_parts(cells.columns)
    label = set(words(" ".join(cells.columns)))
    time_format = time_format or next((name for name in _NUMERIC if name in label), None)
    stamps = [cells[name] for name in cells.columns if name not in parts.values()]
    values = {part: table.numbers(cells[[name]])[:, 0] for part, name in parts.items()}
    if not stamps:
        time = _from_calendar(values)
    elif time_format in _NUMERIC:
        origin, unit = _NUMERIC[time_format]
        time = _from_unix(origin + unit * table.numbers(cells.iloc[:, :1])[:, 0])
    else:
        if len(stamps) > 1 and stamps[1].str.match(r"\d{4}-\d\d-\d\d").any():
            stamps = stamps[1:]  # the second column is a whole stamp, not a clock
        text = stamps[0] if len(stamps) == 1 else stamps[0] + " " + stamps[1]
        time = parse_stamps(text, str(table.path), time_format)
    time = time + _time_of_day(values)
    bad = np.isnat(time)
    if bad.all():
        raise InputError(
            f"{table.path}, line {cells.index[0]}: cannot read {' '.join(cells.iloc[0])!r} as a "
            "time. Pass time_format= (--time-format): unix, mjd, jd, or a strptime format."
        )
    table.report(cells.index[bad], "no readable time, so left out")
    return to_utc(time, next(iter(label & _SYSTEMS), "utc").upper())


def parse_stamps(text: pd.Series, source: str, time_format: str | None = None) -> TimeArray:
    """Return written dates and times, indexed by line number, as UTC; NaT where unreadable."""
    if time_format is not None:
        try:
            return _parse(text, time_format)
        except (ValueError, re.error) as error:
            raise InputError(f"{source}: time format {time_format!r}: {error}") from error
    # A bare year, or a count that looks like one, is not a time.
    time = _parse(text.where(text.str.len() >= 8, ""), "ISO8601").copy()
    rest = np.isnat(time)
    if rest.any():
        time[rest] = _parse_other_spellings(text[rest], source)
    return time


def _parse_other_spellings(text: pd.Series, source: str) -> TimeArray:
    text = text.str.replace(r"\s*(UTC|GMT|UT)$", "", regex=True)
    text = text.str.replace(r"^(\d{4}-\d\d-\d\d)/", r"\1T", regex=True)
    text = text.str.replace(r"(:\d\d),(\d+)", r"\1.\2", regex=True)
    ordinal = text.str.extract(r"^(\d{4})-(\d{3})(?!\d)(.*)")
    dates = pd.to_datetime(ordinal[0] + ordinal[1], format="%Y%j", errors="coerce")
    text = text.mask(dates.notna(), dates.dt.strftime("%Y-%m-%d").astype(object) + ordinal[2])

    pairs = text.str.extract(_DAY_OR_MONTH_FIRST).dropna().astype(int)
    if len(pairs):
        day_first, month_first = (pairs[1] <= 12).all(), (pairs[0] <= 12).all()
        if day_first == month_first and (pairs[0] != pairs[1]).any():
            line = (pairs[0] != pairs[1]).idxmax()
            raise InputError(
                f"{source}, line {line}: {text[line]!r} may be day-first or month-first. "
                "Pass time_format= (--time-format), such as '%d/%m/%Y %H:%M:%S'."
            )
        order = r"\3-\2-\1" if day_first else r"\3-\1-\2"
        text = text.str.replace(_DAY_OR_MONTH_FIRST, order, regex=True)
    year_first = text.str.match(r"\d{4}[-/.]\d\d?[-/.]\d")
    month_named = text.str.contains(r"[A-Za-z]{3}") & text.str.contains(r"\b\d{4}\b")
    known_zone = ~text.str.contains(r":\d\d.*\s(?![AP]M)[A-Z]{2,5}$")
    return _parse(text.where((year_first | month_named) & known_zone, ""), "mixed")


def _parse(text: pd.Series, time_format: str) -> TimeArray:
    return to_nanoseconds(pd.to_datetime(text, format=time_format, utc=True, errors="coerce"))


def _is_stamp(name: set[str]) -> bool:
    return bool(name & (_STAMP_WORDS | _NUMERIC.keys())) and name <= _STAMP_WORDS | _QUALIFIERS


def _calendar_parts(names: Sequence[str]) -> dict[str, str]:
    spelled = {"".join(words(name)): name for name in names}
    parts = {
        part: spelled[spelling]
        for part, spellings in _PARTS.items()
        for spelling in spellings
        if spelling in spelled
    }
    if "day" in parts and "month" not in parts:
        parts.setdefault("doy", parts.pop("day"))
    return parts


def _from_calendar(values: dict[str, np.ndarray]) -> TimeArray:
    by_month = "month" in values and "day" in values
    year, day = values["year"], values["day" if by_month else "doy"]
    month = values["month"] if by_month else np.ones_like(year)
    valid = (year > 1700) & (year < 2260) & (month >= 1) & (month <= 12) & (day >= 1) & (day < 367)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first = months.astype("datetime64[M]")
    time = first + _duration(np.where(valid, (day - 1) * 86400, np.nan))
    return np.where(time < first + (1 if by_month else 12), time, np.datetime64("NaT", "ns"))


def _time_of_day(values: dict[str, np.ndarray]) -> np.ndarray:
    seconds = np.zeros(())
    for part, (bound, size) in _PART_LIMITS.items():
        if part in values:
            value = values[part]
            seconds = seconds + np.where((value >= 0) & (value < bound), value * size, np.nan)
    return _duration(seconds)


def _from_unix(seconds: np.ndarray) -> TimeArray:
    return np.datetime64(0, "ns") + _duration(np.where(np.abs(seconds) < 8e9, seconds, np.nan))


def _duration(seconds: np.ndarray) -> np.ndarray:
    known = np.isfinite(seconds)
    microseconds = np.round(np.where(known, seconds, 0) * 1e6).astype(np.int64)
    return np.where(known, microseconds * np.timedelta64(1000, "ns"), np.timedelta64("NaT", "ns"))
