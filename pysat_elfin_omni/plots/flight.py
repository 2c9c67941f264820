"""The picture of a flight: a flux spectrogram over L, altitude and activity."""

import textwrap
from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.summary import describe_activity
from ..constants import FloatArray
from ..model.levels import LEVEL_EDGES, LEVELS
from ..model.validity import ALTITUDE_RANGE_KM, L_RANGE

_MOST_COLUMNS = 3000
_FEW_SAMPLES = 150
_OUTSIDE, _LINE, _SECOND_LINE = "0.88", "#1a1a1a", "#b2432f"
_TRAPPING = {"stably trapped": "#0072b2", "drift loss cone": "#e69f00", "bounce loss cone": "#000"}


def draw_flight(flight: xr.Dataset) -> Figure:
    """Return the picture of a flight."""
    _, first = np.unique(flight.time.values, return_index=True)
    flight = flight.isel(time=first[~np.isnat(flight.time.values[first])]).sortby("energy")
    columns = _Columns(mdates.date2num(flight.time.values))

    figure = Figure(figsize=(9, 7.5), layout="constrained")
    flux, strip, shell, altitude, activity = figure.subplots(
        5, sharex=True, height_ratios=[3, 0.2, 1.2, 1.2, 1.2 if "ae_star" in flight else 0.8]
    )
    _draw_flux(figure, flux, flight, columns)
    _draw_trapping(strip, flight, columns)
    for axes, name, label, limits in (
        (shell, "l_shell", "McIlwain L", L_RANGE),
        (altitude, "altitude_km", "Altitude (km)", ALTITUDE_RANGE_KM),
    ):
        columns.line(axes, flight[name].values, _LINE)
        low, high = axes.get_ylim()
        if name == "l_shell":
            low, high = 0.8, min(max(high, 2.0), 12.0)
        axes.axhspan(min(low, limits[0]), limits[0], color=_OUTSIDE, lw=0, zorder=0)
        axes.axhspan(limits[1], max(high, limits[1]), color=_OUTSIDE, lw=0, zorder=0)
        axes.set(ylim=(low, high), ylabel=label)
    _draw_activity(activity, flight, columns)

    locator = mdates.AutoDateLocator()
    activity.xaxis.set(major_locator=locator, major_formatter=mdates.ConciseDateFormatter(locator))
    activity.set(xlim=(columns.edges[0], columns.edges[-1]), xlabel="Time (UTC)")
    title = f"{flight.attrs['orbit']}: omnidirectional electron flux"
    figure.suptitle(textwrap.shorten(title, 100), parse_math=False, usetex=False)
    note = (
        f"Model {flight.attrs['model']}. Activity: {describe_activity(flight)}. Index: "
        f"{flight.attrs['index']}. Field: {flight.attrs['field']}. Grey: outside the model."
    )
    flux.set_title(textwrap.fill(note, 130), fontsize=7.5, parse_math=False, usetex=False)
    figure.align_ylabels()
    return figure


class _Columns:
    """The picture's columns: one a sample, with empty ones for gaps, or even bins of many."""

    def __init__(self, days: FloatArray) -> None:
        self.days = days
        self.binned = len(days) > 4 * _MOST_COLUMNS
        if self.binned:
            self.edges = np.linspace(days[0], days[-1], _MOST_COLUMNS + 1)
        else:
            steps = np.diff(days) if len(days) > 1 else np.array([1 / 1440])
            usual = pd.Series(steps).rolling(5, center=True, min_periods=1).median().to_numpy()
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


def _draw_flux(figure: Figure, axes: Any, flight: xr.Dataset, columns: _Columns) -> None:
    flight = flight.sel(energy=flight.energy > 0)
    energy, flux = flight.energy.values, columns.reduce(flight.jomni.values, "mean")
    label = "$J_\\mathrm{omni}$ (cm$^{-2}$ s$^{-1}$ MeV$^{-1}$)"
    axes.set_facecolor(_OUTSIDE)
    if not np.isfinite(flux).any():
        message = "No sample is inside the model's domain"
        axes.text(0.5, 0.5, message, ha="center", transform=axes.transAxes)
        axes.set_yticks([])
        return
    middles = np.sqrt(energy[:-1] * energy[1:])
    edges = np.concatenate([[energy[0] / 1.1], middles, [energy[-1] * 1.1]])
    decades = np.floor(np.log10(np.nanmin(flux))), np.floor(np.log10(np.nanmax(flux))) + 1
    mesh = axes.pcolormesh(
        columns.edges, edges, flux.T, norm=LogNorm(*np.power(10, decades)), rasterized=True
    )
    axes.set(yscale="log", ylabel="Energy (keV)")
    ticks = [e for e in (60, 100, 200, 300, 500, 1000, 1500) if edges[0] <= e <= edges[-1]]
    ticks = ticks if len(energy) > 5 and len(ticks) > 1 else list(energy)
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_yticks([], minor=True)
    figure.colorbar(mesh, cax=axes.inset_axes((1.015, 0, 0.025, 1)), label=label)


def _draw_trapping(axes: Any, flight: xr.Dataset, columns: _Columns) -> None:
    counts = columns.reduce(flight.trapping.values[:, None] == np.arange(3), "sum")
    commonest = np.where(counts.sum(axis=1) > 0, counts.argmax(axis=1), np.nan)
    colors = ListedColormap(list(_TRAPPING.values()))
    axes.pcolormesh(
        columns.edges, [0, 1], [commonest], cmap=colors, vmin=-0.5, vmax=2.5, rasterized=True
    )
    axes.set_yticks([])
    axes.legend(
        handles=[Patch(color=color, label=name) for name, color in _TRAPPING.items()],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        frameon=False,
        fontsize=8,
        borderaxespad=0,
    )


def _draw_activity(axes: Any, flight: xr.Dataset, columns: _Columns) -> None:
    if "ae_star" not in flight:
        level = LEVELS.index(flight.attrs["activity_source"].rpartition(" ")[2])
        axes.axhline(level, color=_LINE, lw=1.5)
        axes.set_yticks(range(4), [name.replace("_", " ") for name in LEVELS], fontsize=8)
        axes.set(ylim=(-0.5, 3.5), ylabel="Activity")
        return
    columns.line(axes, flight.ae_star.values, _LINE)
    for edge in LEVEL_EDGES["ae_star"]:
        axes.axhline(edge, color="0.6", lw=0.5, ls=":", zorder=0)
    axes.set(ylabel="AE* (nT)", ylim=(0, max(axes.get_ylim()[1], 550)))
    right = axes.twinx()
    columns.line(right, flight.ae_star_star.values / 1e4, _SECOND_LINE)
    right.set_ylim(0, max(right.get_ylim()[1], 3.3))
    right.set_ylabel("AE** ($10^4$ nT h)", color=_SECOND_LINE)
    right.tick_params(axis="y", colors=_SECOND_LINE)
