"""Telling AE and SME from each other, and from other indices, by name."""

import re
from collections.abc import Sequence

import numpy as np

from ..constants import FILL_FROM_NT, FloatArray
from ..errors import InputError, warn
from ..files.table import words

UNNAMED_INDEX = "AE or SME"
_FILLER_WORDS = {
    *["index", "nt", "1", "5", "m", "h", "min", "minute", "hourly", "1min", "5min", "1h"],
    *["kyoto", "supermag", "omni"],
}
_OTHER_INDICES = re.compile(
    r"(kp|ap|hp|dst|sym|asy|smr|smu|sml|au|al|ao|pc|pcn|pcs|aa|f10|ssn|sunspot|bz|imf)"
    r"(\d*|[hd]|index)"
)
_DERIVED = re.compile(r"(?i)\b(ae|sme)(\*|[ _]?star)")  # the model's own averages of the index


def index_columns(names: Sequence[str]) -> tuple[str, list[str]] | None:
    """Return which index some columns hold, and its one column or its upper and lower ones."""
    found: dict[str, str] = {}
    for name in names:
        if not _DERIVED.search(name):
            found.setdefault(" ".join(w for w in words(name) if w not in _FILLER_WORDS), name)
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


def other_index(text: str) -> str | None:
    """Return the index that some text names, if it names neither AE nor SME."""
    found = words(text)
    if derived := _DERIVED.match(text):
        return derived[0].upper()
    if "ae" in found or "sme" in found:
        return None
    return next((word.upper() for word in found if _OTHER_INDICES.fullmatch(word)), None)


def index_named(name: str, what: str) -> str:
    """Return the index that one chosen column or Series holds. Refuse a different quantity."""
    if other_index(name):
        raise InputError(
            f"{what} is named {name!r}, but the model takes only AE or SME in nT. Pass one of "
            "those: AE is AU - AL, and SME is SMU - SML."
        )
    named = {"AE", "SME"} & {word.upper() for word in words(name)}
    return named.pop() if len(named) == 1 else UNNAMED_INDEX


def index_values(columns: FloatArray) -> FloatArray:
    """Return the index from its one column, or as upper less lower."""
    # Fill goes first: fill less fill would be a perfectly quiet 0.
    columns = np.where(np.abs(columns) < FILL_FROM_NT, columns, np.nan)
    return columns[:, 0] if columns.shape[1] == 1 else columns[:, 0] - columns[:, 1]


def warn_if_implausible(values: FloatArray, index: str, source: str) -> None:
    """Warn of values that look like Dst, AL or Kp."""
    known = values[np.abs(values) < FILL_FROM_NT]
    if np.sum(known < 0) > 0.1 * len(values):
        warn(f"{source}: the values are often negative, which AE and SME never are")
    elif index == UNNAMED_INDEX and len(known) >= 8 and known.min() < known.max() <= 9:
        warn(f"{source}: the values never pass 9, like Kp, but are taken as AE or SME in nT")
