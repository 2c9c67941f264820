"""ELFIN's mean fluxes as points on a panel."""

import os
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ...errors import require_choice, warn
from ...files.output import read_netcdf
from ...fitting.binning import checked
from ...fitting.domains import filtered
from ...model.bins import INNER_BELOW_L
from ...model.levels import LEVEL_EDGES, LEVELS
from ...pysat_bridge import dataset_of, is_instrument

_CHANNEL_HALF_WIDTH, _SHELL_HALF_WIDTH = 0.2, 0.125


def elfin_data(source: Any) -> xr.Dataset:
    """Return filtered profiles, or the ``jomni`` tag's data, from a Dataset, Instrument or file."""
    if isinstance(source, str | os.PathLike):
        data = read_netcdf(source)
        source = data if has_half_spins(data) else checked(data, str(source))
    elif is_instrument(source):
        source = dataset_of(source)
    return source if has_half_spins(source) else filtered(checked(source))


def has_half_spins(data: Any) -> bool:
    """Return whether data are those of the ``jomni`` tag, and so not yet binned."""
    return isinstance(data, xr.Dataset) and "n_from_loss_cone" in data


def binned_profiles(source: Any, index: str) -> xr.Dataset | None:
    """Return the filtered profiles of an index, if there are any."""
    if source is None:
        return None
    require_choice("index for data points", index, LEVEL_EDGES)
    data = elfin_data(source)
    if has_half_spins(data):
        warn(
            "half spins give only Figure 7's points; for the rest, pass them to bin_profiles first"
        )
    elif index not in data["index"].values:
        warn(f"the profiles have no index {index}, so its panels have no points")
    else:
        return data.sel(index=[index])
    return None


def name_of(data: xr.Dataset) -> str:
    """Return what a legend calls some data: their title, or their probe."""
    return str(data.attrs.get("title", f"ELFIN {str(data.attrs.get('probe', '')).upper()}")).strip()


def channel_of(data: xr.Dataset, energy_kev: float) -> xr.Dataset | None:
    """Return the data of the channel that holds an energy."""
    return _nearest(data, "energy", energy_kev, _CHANNEL_HALF_WIDTH * energy_kev)


def bin_of(profiles: xr.Dataset, level: str, l_shell: float, energy_kev: float) -> Any:
    """Return the Dataset of the bin that holds a level, shell and energy, or None."""
    data = _nearest(profiles.isel(index=0), "level", LEVELS.index(level), 0)
    data = data and _nearest(data, "l_shell", l_shell, _SHELL_HALF_WIDTH)
    return data and channel_of(data, energy_kev)


def bin_label(data: xr.Dataset) -> str:
    """Return the legend entry of a bin, which gives its own energy and shell."""
    return f"{name_of(data)}, {data.energy.item():.0f} keV, L = {data.l_shell.item():g}"


def draw_points(axes: Axes, x: Any, flux: Any, error: Any, l_shell: float, color: str) -> None:
    """Draw means with the paper's uncertainty: the method's factor plus the standard error."""
    x, flux, error = np.broadcast_arrays(x, flux, error)
    known = flux > 0
    x, flux = x[known], flux[known]
    factor = (2.0 if l_shell < INNER_BELOW_L else 1.5) + np.nan_to_num(error[known]) / flux
    bars = [flux - flux / factor, flux * factor - flux]
    axes.errorbar(x, flux, bars, fmt="o", ms=4, mfc="w", color=color, elinewidth=0.7)


def warn_of_no_points(what: str) -> None:
    """Say that given data left a panel without points."""
    warn(f"no points for {what}: the data have no such bin, or too few measurements in it")


def _nearest(data: xr.Dataset, name: str, value: float, within: float) -> xr.Dataset | None:
    distance = np.abs(data[name].values - value)
    return data.isel({name: distance.argmin()}) if (distance <= within).any() else None
