"""The picture of a flight: a flux spectrogram over L, altitude and activity."""

import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.summary import describe_activity
from ..model.levels import LEVEL_EDGES, LEVELS
from ..model.validity import ALTITUDE_RANGE_KM, L_RANGE
from .columns import Columns
from .style import FLUX_LABEL, OUTSIDE, TRAPPING_COLORS, spectrogram

_LINE, _SECOND_LINE = "#1a1a1a", "#b2432f"


def draw_flight(flight: xr.Dataset) -> Figure:
    """Return the picture of a flight."""
    _, first = np.unique(flight.time.values, return_index=True)
    flight = flight.isel(time=first[~np.isnat(flight.time.values[first])]).sortby("energy")
    columns = Columns(flight.time.values)

    figure = Figure(figsize=(9, 7.5), layout="constrained")
    flux, strip, shell, altitude, activity = figure.subplots(
        5, sharex=True, height_ratios=[3, 0.2, 1.2, 1.2, 1.2 if "ae_star" in flight else 0.8]
    )
    drawn = flight.jomni.sel(energy=flight.energy > 0)
    spectrogram(flux, columns, drawn, FLUX_LABEL, "No sample is inside the model's domain")
    _draw_trapping(strip, flight, columns)
    for axes, name, label, limits in (
        (shell, "l_shell", "McIlwain L", L_RANGE),
        (altitude, "altitude_km", "Altitude (km)", ALTITUDE_RANGE_KM),
    ):
        columns.line(axes, flight[name].values, _LINE)
        low, high = axes.get_ylim()
        if name == "l_shell":
            low, high = 0.8, min(max(high, 2.0), 12.0)
        axes.axhspan(min(low, limits[0]), limits[0], color=OUTSIDE, lw=0, zorder=0)
        axes.axhspan(limits[1], max(high, limits[1]), color=OUTSIDE, lw=0, zorder=0)
        axes.set(ylim=(low, high), ylabel=label)
    _draw_activity(activity, flight, columns)

    columns.label(activity)
    title = f"{flight.attrs['orbit']}: omnidirectional electron flux"
    figure.suptitle(textwrap.shorten(title, 100), parse_math=False, usetex=False)
    note = (
        f"Model {flight.attrs['model']}. Activity: {describe_activity(flight)}. Index: "
        f"{flight.attrs['index']}. Field: {flight.attrs['field']}. Grey: outside the model."
    )
    flux.set_title(textwrap.fill(note, 130), fontsize=7.5, parse_math=False, usetex=False)
    figure.align_ylabels()
    return figure


def _draw_trapping(axes: Any, flight: xr.Dataset, columns: Columns) -> None:
    counts = columns.reduce(flight.trapping.values[:, None] == np.arange(3), "sum")
    commonest = np.where(counts.sum(axis=1) > 0, counts.argmax(axis=1), np.nan)
    colors = ListedColormap(list(TRAPPING_COLORS.values()))
    axes.pcolormesh(
        columns.edges, [0, 1], [commonest], cmap=colors, vmin=-0.5, vmax=2.5, rasterized=True
    )
    axes.set_yticks([])
    axes.legend(
        handles=[Patch(color=color, label=name) for name, color in TRAPPING_COLORS.items()],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        frameon=False,
        fontsize=8,
        borderaxespad=0,
    )


def _draw_activity(axes: Any, flight: xr.Dataset, columns: Columns) -> None:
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
