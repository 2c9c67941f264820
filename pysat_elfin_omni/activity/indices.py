"""AE* and AE** (section 2.1) from a series of AE or SME."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..constants import FloatArray, TimeArray
from ..errors import InputError, warn
from ..times import SECOND, as_duration, as_times, iso

MIN_COVERAGE = 0.8
FILL_FROM_NT = 9999.0  # archives fill with 9999, 99999 or 999999; no storm has come near it
HISTORY = 72 * 3600 * SECOND
_RECENT = 4 * 3600 * SECOND

ATTRIBUTES = {
    "ae": {"long_name": "AE or SME at the sample", "units": "nT"},
    "ae_star": {"long_name": "AE*, the mean of AE or SME over the past 4 h", "units": "nT"},
    "ae_star_star": {
        "long_name": "AE**, the integral of AE or SME over the past 72 h",
        "units": "nT h",
    },
}


def tidy(series: pd.Series) -> pd.Series:
    """Return a series in time order and in UTC, with fill as NaN and one record for each time."""
    try:
        values = series.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"the activity series must hold numbers in nT: {error}") from error
    values = np.where((values >= 0) & (values < FILL_FROM_NT), values, np.nan)
    time = pd.DatetimeIndex(as_times(series.index, "the activity series' index"), name="time")
    result = pd.Series(values, time, name=series.name)[time.notna()].sort_index(kind="stable")
    if not result.index.is_unique:
        records = result.groupby(level=0)
        disputed = records.min() < records.max()
        if disputed.any():
            warn(
                f"the activity series has differing values for {disputed.sum():,} repeated "
                f"times, first {iso(disputed.idxmax())}; the last of each is used"
            )
        result = records.last()
    result.attrs = dict(series.attrs)
    return result


def activity_indices(
    series: pd.Series, time: Any, *, cadence: Any = None, min_coverage: float = MIN_COVERAGE
) -> xr.Dataset:
    """Return ``ae``, ``ae_star`` and ``ae_star_star`` at the given times.

    AE* is the mean over the 4 h before each time, and AE** the integral over the 72 h before it.
    A record holds from its time stamp for one cadence. What is missing from a window counts as
    the mean of the rest.

    Parameters
    ----------
    series
        AE or SME in nT, indexed by time. NaN, negative values and 9999 or more are missing.
    time
        Where to evaluate the indices.
    cadence
        How long a record holds, such as "1min". By default, the series' usual spacing.
    min_coverage
        The share of a window that must be known. Below it the index is NaN.
    """
    if not 0 < min_coverage <= 1:
        raise InputError(f"min_coverage must be above 0 and at most 1, not {min_coverage}")
    series, time = tidy(series), as_times(time)
    record = _Record(series, None if cadence is None else as_duration(cadence, "cadence"))
    # Rounding keeps a steady 100 nT on its level's edge, whatever the running sums' last bit.
    values = {
        "ae": record.value_at(time),
        "ae_star": record.mean_before(time, _RECENT, min_coverage).round(6),
        "ae_star_star": (72 * record.mean_before(time, HISTORY, min_coverage)).round(4),
    }
    return xr.Dataset({k: ("time", v, ATTRIBUTES[k]) for k, v in values.items()}, {"time": time})


class _Record:
    """A series as a step function, with running sums of its area and of the time it covers."""

    def __init__(self, series: pd.Series, cadence: np.timedelta64 | None) -> None:
        stamps, values = series.index.to_numpy(), series.to_numpy()
        steps = np.diff(stamps)
        if cadence is None:
            # The lower quartile, because gaps only ever lengthen the steps.
            cadence = np.sort(steps)[len(steps) // 4] if len(steps) else 0 * SECOND
        hold = np.minimum(np.append(steps, cadence), cadence)[: len(stamps)]
        known = np.isfinite(values)
        # An empty first record gives every time a record before it.
        self.stamps = np.append(np.datetime64("1900", "ns"), stamps[known])
        self.values = np.append(0.0, values[known])
        self.hold = np.append(0 * SECOND, hold[known])
        self.covered = np.cumsum(self.hold) - self.hold
        areas = self.values * (self.hold / SECOND)
        self.area = np.append(0.0, np.cumsum(areas[:-1]))

    def value_at(self, time: TimeArray) -> FloatArray:
        which = self._record_at(time)
        return np.where(time - self.stamps[which] < self.hold[which], self.values[which], np.nan)

    def mean_before(self, time: TimeArray, window: np.timedelta64, share: float) -> FloatArray:
        (end_area, end_time), (area, covered) = self._sums(time), self._sums(time - window)
        seconds = (end_time - covered) / SECOND
        enough = seconds >= share * (window / SECOND)
        return (end_area - area) / np.where(enough, seconds, np.nan)

    def _record_at(self, time: TimeArray) -> Any:
        return np.maximum(np.searchsorted(self.stamps, time, side="right") - 1, 0)

    def _sums(self, time: TimeArray) -> tuple[FloatArray, Any]:
        which = self._record_at(time)
        into = np.minimum(time - self.stamps[which], self.hold[which])
        return self.area[which] + self.values[which] * (into / SECOND), self.covered[which] + into
