"""ELFIN's orbit, from its state files."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..archives.elfin_state import FRAME, read_positions
from ..constants import TimeArray
from ..times import SECOND
from .ephemeris import Ephemeris, joined


def state_orbit(path: Path, near: TimeArray | None = None) -> Ephemeris:
    """Return a state file's positions: all of them, or those within a minute of some times."""
    time, position = read_positions(path)
    rows = np.ones(len(time), bool)
    if near is not None:
        minutes = np.unique(near.astype("datetime64[m]"))
        wanted = minutes.astype(np.int64)[:, None] + np.arange(-1, 2)
        rows = np.isin(time.astype(np.int64) // (60 * 10**9), wanted)
        rows[0] = True  # so that there is always a sample
    return Ephemeris(time[rows], position[rows], FRAME, name=path.name)


def orbit_from(files: pd.Series, time: TimeArray) -> Ephemeris | None:
    """Return the orbit around some times, from state files indexed by day."""
    # A day's last second lies between its file and the next.
    days = pd.DatetimeIndex(np.concatenate([time, time + SECOND])).normalize()
    parts = [state_orbit(Path(name), time) for name in files[files.index.isin(days)]]
    return joined(parts, ", ".join(part.name for part in parts)) if parts else None
