"""Colours, labels and panels that the pictures share."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import LogNorm

from .columns import Columns

# Okabe and Ito's colours, which stay apart under colour blindness, as viridis does.
COLORS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9")
TRAPPING_COLORS = {
    "stably trapped": COLORS[0],
    "drift loss cone": COLORS[1],
    "bounce loss cone": "k",
}
OUTSIDE = "0.88"
INDEX_NAMES = {"ae_star": "AE*", "ae_star_star": "AE**", "mean": "both indices"}
FLUX_LABEL = "$J_\\mathrm{omni}$ (cm$^{-2}$ s$^{-1}$ MeV$^{-1}$)"
ENERGY_LABEL, ALTITUDE_LABEL = "Energy (keV)", "Altitude (km)"
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def decades(*values: Any) -> LogNorm | None:
    """Return a logarithmic scale of whole decades over the positive values, if there are any."""
    positive = np.concatenate([np.ravel(one)[np.ravel(one) > 0] for one in values])
    if not positive.size:
        return None
    low, high = np.floor(np.log10([positive.min(), positive.max()]))
    return LogNorm(10**low, 10 ** (high + 1))


def mark_energies(axis: Any, low: float = 60, high: float = 1500) -> None:
    """Put round energies on a logarithmic axis."""
    ticks = [e for e in (60, 100, 200, 300, 500, 1000, 1500) if low <= e <= high]
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
    axis.set_label_text(ENERGY_LABEL)


def add_colorbar(axes: Any, mesh: Any, label: str) -> None:
    """Add a colour bar that leaves the axes as wide as their neighbours."""
    axes.figure.colorbar(mesh, cax=axes.inset_axes((1.015, 0, 0.025, 1)), label=label)


def spectrogram(
    axes: Any, columns: Columns, values: xr.DataArray, label: str, empty: str, norm: Any = None
) -> None:
    """Draw values over (time, energy). What is missing is grey, and zero is the lowest colour."""
    energy, cells = values.energy.values, columns.reduce(values.values, "mean")
    axes.set_facecolor(OUTSIDE)
    if (norm := norm or decades(cells)) is None or not np.isfinite(cells).any():
        axes.text(0.5, 0.5, empty, ha="center", transform=axes.transAxes)
        axes.set_yticks([])
        return
    edges = np.concatenate([energy[:1] / 1.1, np.sqrt(energy[:-1] * energy[1:]), energy[-1:] * 1.1])
    shown = np.maximum(cells, norm.vmin or 0).T
    add_colorbar(
        axes, axes.pcolormesh(columns.edges, edges, shown, norm=norm, rasterized=True), label
    )
    axes.set_yscale("log")
    mark_energies(axes.yaxis, edges[0], edges[-1])
    if len(energy) <= 5 or len(axes.get_yticks()) < 2:
        axes.set_yticks(energy, [f"{tick:g}" for tick in energy])
