"""A synthetic ELFIN survey of every shell and level, for the fitting chain.

Its flux is `truth.directional_flux` times `brightness`, which is not the published model.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import pysat_elfin_omni as peo

from . import files, truth

SME_NT = np.array([50.0, 200.0, 350.0, 600.0])  # each puts both indices in one level
DAYS_A_LEVEL = 5
# The last day of each level, when both indices are in it.
LEVEL_DAYS = np.datetime64("2021-08-10") + DAYS_A_LEVEL * np.arange(4)


def level_of(time: np.ndarray) -> np.ndarray:
    """Return the level of activity, which steps up every five days and starts again."""
    return time.astype("datetime64[D]").astype(int) // DAYS_A_LEVEL % 4


def brightness(l_shell: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Return the factor on the flux: two belts, the outer rising with activity."""
    outer = 0.1 * 1.5**level * np.exp(-0.25 * (l_shell - 3.5))
    return np.where(l_shell < 3.375, 0.3 * np.exp(-0.8 * (l_shell - 1.5)), outer)


def write_sme(path: Path, first: np.datetime64, last: np.datetime64) -> Path:
    """Write the synthetic SME, hourly, with the days before the first."""
    time = np.arange(first - 4, last + 2, np.timedelta64(1, "h"))
    pd.Series(SME_NT[level_of(time)], pd.Index(time, name="time"), name="SME").to_csv(path)
    return path


def write_day(
    root: Path, probe: str, day: np.datetime64, zones: int, packets: int | None = None
) -> None:
    """Write a day's crossings of 1.4 < L < 10.2, whole or their outer ``packets`` spins."""

    def shell(time: np.ndarray) -> np.ndarray:
        orbit = peo.Ephemeris(time, truth.position_km(time), truth.ORBIT_FRAME)
        return peo.magnetic_coordinates(orbit).l_shell.fillna(99).values

    grid = np.datetime64(day, "ns") + np.arange(0, 86_000, 10).astype("m8[s]")
    l_shell = shell(grid)
    inside = np.concatenate([[False], (l_shell > 1.35) & (l_shell < 10.2), [False]])
    spans = [(a, b) for a, b in np.flatnonzero(np.diff(inside)).reshape(-1, 2) if b - a > 50]
    spans = [spans[n] for n in np.linspace(0, len(spans) - 1, zones).astype(int)]
    collections = []
    for number, (first, last) in enumerate(spans):
        spins = packets or int((last - first) * 10 / files.SPIN_S)
        late = packets and (l_shell[last - 1] > l_shell[first]) == (number % 4 > 0)
        start = grid[max(last - int(spins * files.SPIN_S / 10) - 1, first) if late else first]
        time = start + (np.arange(16 * spins) * files.SPIN_S / 16 * 1e9).astype("m8[ns]")
        factor = brightness(np.minimum(shell(time), 11), level_of(time))[:, None]
        collections.append(files.Zone(start, spins, brightness=factor))
    records = files.sector_records(probe, collections, 2 * int(day.astype(int)) + (probe == "b"))
    files.write_l2(files.l2_path(root, probe, day), probe, records, cubes=False)
    state = files.state_records(day)
    del state["vel_gei"]
    files.write_cdf(files.state_path(root, probe, day), f"el{probe}_", state)


def write_survey(root: Path) -> Path:
    """Write the least that a fit needs, with a day of probe B, and return its file of SME."""
    for day in LEVEL_DAYS:
        write_day(root, "a", day, 18)
    write_day(root, "b", LEVEL_DAYS[0], 10)
    return write_sme(root / "sme.csv", LEVEL_DAYS[0], LEVEL_DAYS[-1])
