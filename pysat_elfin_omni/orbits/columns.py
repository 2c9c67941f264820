"""Recognising position columns, their frame and their units from their names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..constants import EARTH_RADIUS_KM
from ..errors import InputError, first_few, require_choice
from ..files.table import words
from ..geomag.frames import FRAME_ALIASES, FRAMES, frame_named

GEODETIC = "geodetic"
KM_PER_UNIT = {"km": 1.0, "m": 1e-3, "re": EARTH_RADIUS_KM}

_UNIT_WORDS = {
    **{unit: unit for unit in KM_PER_UNIT},
    **dict.fromkeys(["kilometers", "kilometres", "kilometer", "kilometre"], "km"),
    **dict.fromkeys(["meters", "metres", "meter", "metre"], "m"),
    "radii": "re",
}
_FRAME_WORDS = {name.lower(): frame for name, frame in FRAME_ALIASES.items()}
# "ECI" may be any of several frames, so it labels a position without settling its frame.
_CARTESIAN_WORDS = {"pos", "position", "r", "sc", "sat", "eci", "earth"}
_GEODETIC_WORDS = {"geod", "geodetic", "gdz", "wgs84", "sc", "sat", "deg", "degree", "degrees"}
_GEODETIC_AXES = (
    {"lat", "latitude", "glat", "gdlat"},
    {"lon", "long", "longitude", "glon", "glong", "gdlon"},
    {"alt", "altitude", "height", "gdalt"},
)
_JOINED = re.compile(rf"([xyzr])({'|'.join(_FRAME_WORDS)})|({'|'.join(_FRAME_WORDS)})([xyz])")


@dataclass(frozen=True)
class Layout:
    """Three columns: x, y and z in a frame, or geodetic latitude, longitude and altitude."""

    columns: tuple[str, ...]
    frame: str | None


def name_words(name: object) -> set[str]:
    """Return a name's words, with ``xGEO`` and ``R_E`` taken for what they mean."""
    found: set[str] = set()
    for word in words(re.sub(r"(?i)\br_e\b", "re", str(name))):
        joined = _JOINED.fullmatch(word)
        found |= set(filter(None, joined.groups())) if joined else {word}
    return found


def is_position_vector(name: object) -> bool:
    """Return whether a variable with three components is named as a position."""
    found = name_words(name) - _UNIT_WORDS.keys()
    return bool(found) and found <= {"x", "xyz", *_CARTESIAN_WORDS, *_FRAME_WORDS}


def layouts(names: Sequence[str]) -> list[Layout]:
    """Return every complete set of position columns, those that name their frame first."""
    groups: dict[frozenset[str], dict[str, str]] = {}
    geodetic: list[list[str]] = [[], [], []]
    for name in names:
        found = name_words(name) - _UNIT_WORDS.keys()
        axis, rest = found & {"x", "y", "z"}, found - {"x", "y", "z"}
        if len(axis) == 1 and rest <= _CARTESIAN_WORDS | _FRAME_WORDS.keys():
            groups.setdefault(frozenset(rest), {}).setdefault(axis.pop(), name)
        for columns, spellings in zip(geodetic, _GEODETIC_AXES, strict=True):
            if found & spellings and found <= spellings | _GEODETIC_WORDS:
                columns.insert(0 if found & {"geod", "geodetic"} else len(columns), name)
    result = [
        Layout((axes["x"], axes["y"], axes["z"]), frame_in(axes["x"]))
        for axes in groups.values()
        if len(axes) == 3
    ]
    if all(geodetic):
        result.append(Layout(tuple(columns[0] for columns in geodetic), GEODETIC))
    return sorted(result, key=lambda layout: layout.frame is None)


def frame_in(name: str) -> str | None:
    """Return the frame that a column's name gives."""
    return next((_FRAME_WORDS[w] for w in sorted(name_words(name)) if w in _FRAME_WORDS), None)


def choose_layout(
    names: Sequence[str], source: str, frame: str | None, columns: Sequence[str] | None
) -> Layout:
    """Return the position columns and their frame, from their names and the user's keywords."""
    if frame is not None:
        frame = GEODETIC if str(frame).lower() in (GEODETIC, "gdz") else frame_named(frame)
    if columns is not None:
        if isinstance(columns, str) or len(columns) != 3 or not set(columns) <= set(names):
            raise InputError(f"{source}: columns must be three of {first_few(names, 20)}")
        known = [layout for layout in layouts(columns) if layout.columns == tuple(columns)]
        found = known or [Layout(tuple(columns), None)]
    elif not (found := layouts(names)):
        raise InputError(
            f"{source}: no x, y and z, nor latitude, longitude and altitude, among "
            f"{first_few(names, 20)}. Name them with columns= (--columns)."
        )
    if frame is None:
        if found[0].frame is None:
            raise InputError(
                f"{source}: nothing says which frame {', '.join(found[0].columns)} are in. "
                f"Pass frame= (--frame): one of {', '.join(FRAMES)} or {GEODETIC}."
            )
        return found[0]
    for layout in found:
        # "GEI" is written for J2000 and TEME too, so the user may say which it is.
        loose = layout.frame == "GEI" and frame in ("J2000", "TEME", "MOD")
        if layout.frame in (frame, None) or loose:
            return Layout(layout.columns, frame)
    raise InputError(
        f"{source}: the frame was given as {frame}, but {found[0].columns[0]} is {found[0].frame}"
    )


def km_per_unit(name: str, label: str, units: str | None, source: str) -> float:
    """Return a column's size in km, from its name, its units label and the user's keyword."""
    stated = {_UNIT_WORDS[w] for w in name_words(name) | name_words(label) if w in _UNIT_WORDS}
    if units is not None:
        units = str(units).lower()
        require_choice("units", units, KM_PER_UNIT)
        if stated - {units}:
            raise InputError(
                f"{source}: the units were given as {units}, but {name} is in {min(stated)}"
            )
        return KM_PER_UNIT[units]
    if len(stated) > 1 or (label.strip() and not stated):
        raise InputError(f"{source}: {name} is in {label!r}; pass units= as km, m or re")
    return KM_PER_UNIT[stated.pop() if stated else "km"]
