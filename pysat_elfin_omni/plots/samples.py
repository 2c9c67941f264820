"""Which samples of a flight are drawn, whatever xarray selection it has been through."""

import numpy as np
import xarray as xr

from ..constants import BoolArray, TimeArray
from ..errors import InputError, warn
from ..flags import MASK_TYPE, NO_POSITION, is_set
from ..times import SECOND, iso

_VARIABLES = ("jomni", "l_shell", "altitude_km", "trapping", "flags", "time", "energy")
_ATTRIBUTES = ("orbit", "model", "index", "field", "activity_source")
# How far outside the bulk of the times a sample may lie, in spans of that bulk.
_REACH, _FLAGGED_REACH = 3.0, 0.25


def drawable(flight: xr.Dataset) -> tuple[xr.Dataset, str]:
    """Return a flight in order of time and energy, and a sentence on the times left out."""
    if not isinstance(flight, xr.Dataset):
        raise InputError(f"pass the whole Dataset that fly returns, not a {type(flight).__name__}")
    lacking = [name for name in _VARIABLES if name not in flight.variables]
    if lacking := lacking + [name for name in _ATTRIBUTES if name not in flight.attrs]:
        raise InputError(f"the flight lacks {', '.join(lacking)}; pass a Dataset from fly")
    flight = flight.expand_dims([name for name in ("time", "energy") if name not in flight.dims])
    flight = flight.sel(energy=flight.energy > 0).sortby("energy").transpose("time", "energy", ...)
    time = flight.time.values
    if np.isnat(time).all() or not flight.sizes["energy"]:
        raise InputError(
            "the flight has no sample or no positive energy to draw; select more of it"
        )
    for name, values in flight.drop_vars("jomni").data_vars.items():
        if "energy" in values.dims:  # spread over energy by expand_dims or where
            flight[name] = values.max("energy")
    flight["flags"] = flight["flags"].fillna(0).astype(MASK_TYPE)

    stray, sentence = _strays(time, ~is_set(flight["flags"].values, NO_POSITION)), ""
    if stray.any():
        sentence = (
            f"Not drawn: {stray.sum():,} of {len(time):,} samples, flagged or far in time from the "
            f"rest, first {iso(time[stray].min())}."
        )
        warn(sentence)
    rows = np.flatnonzero(~stray & ~np.isnat(time))
    return flight.isel(time=rows[np.unique(time[rows], return_index=True)[1]]), sentence


def _strays(time: TimeArray, located: BoolArray) -> BoolArray:
    """Return the samples that would squeeze all the others into a corner of the time axis."""
    seconds = (time.astype("M8[ms]") - np.datetime64(0, "ms")) / SECOND.astype("m8[ms]")
    bulk = np.unique(seconds[located & ~np.isnat(time)])
    if not len(bulk):
        return np.zeros(len(time), bool)
    trimmed = max(len(bulk) // 50, 1) if len(bulk) >= 5 else 0
    first, last = bulk[trimmed], bulk[-1 - trimmed]
    near = bulk[np.maximum(first - bulk, bulk - last) <= _REACH * (last - first)]
    margin = np.where(located, 0, _FLAGGED_REACH * (near[-1] - near[0]))
    return np.asarray(np.maximum(near[0] - seconds, seconds - near[-1]) > margin)
