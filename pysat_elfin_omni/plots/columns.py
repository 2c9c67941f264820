"""The time axis of a picture."""

from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd

from ..constants import FloatArray, TimeArray

_MOST_COLUMNS = 3000
_FEW_SAMPLES = 150


class Columns:
    """The picture's columns: one a sample, with empty ones for gaps, or even bins of many."""

    def __init__(self, time: TimeArray, width_s: FloatArray | None = None) -> None:
        self.days = days = mdates.date2num(time)
        self.binned = len(days) > 4 * _MOST_COLUMNS
        if self.binned:
            self.edges = np.linspace(days[0], days[-1], _MOST_COLUMNS + 1)
        else:
            steps = np.diff(days) if len(days) > 1 else np.array([1 / 1440])
            usual = pd.Series(steps).rolling(5, center=True, min_periods=1).median().to_numpy()
            if width_s is not None:
                usual = width_s[: len(steps)] / 86_400
            reach = np.where(steps > 3 * usual, usual, steps) / 2
            gaps = np.flatnonzero(reach < steps / 2)
            ends = (days + np.append(reach, reach[-1])[: len(days)], days[gaps + 1] - reach[gaps])
            self.edges = np.sort(np.concatenate([days[:1] - reach[0], *ends]))
        self.count = len(self.edges) - 1
        self.which = np.clip(np.searchsorted(self.edges, days, "right") - 1, 0, self.count - 1)
        self.centres = (self.edges[:-1] + self.edges[1:]) / 2
        if not self.binned:
            self.centres[self.which] = days

    def reduce(self, values: np.ndarray, how: str) -> FloatArray:
        groups = pd.DataFrame(values, dtype=float).groupby(self.which)
        return groups.agg(how).reindex(range(self.count)).to_numpy()

    def line(self, axes: Any, values: FloatArray, color: str) -> None:
        if self.binned:  # each column's extremes, so that no perigee is skipped
            ends = np.hstack([self.reduce(values, "min"), self.reduce(values, "max")])
            axes.plot(self.centres.repeat(2), ends.ravel(), color=color, lw=0.6)
        else:  # a line through a few samples would draw an orbit that was not flown
            style = "." if len(self.days) < _FEW_SAMPLES else "-"
            axes.plot(self.centres, self.reduce(values, "mean"), style, color=color, lw=0.8)

    def label(self, axes: Any) -> None:
        locator = mdates.AutoDateLocator()
        axes.xaxis.set(major_locator=locator, major_formatter=mdates.ConciseDateFormatter(locator))
        axes.set(xlim=(self.edges[0], self.edges[-1]), xlabel="Time (UTC)")
