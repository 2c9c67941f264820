"""A flight in a few lines of text: coverage, what was left out, and the mean spectrum."""

import textwrap

import numpy as np
import xarray as xr

from ..constants import JOMNI_UNITS, BoolArray, FloatArray, TimeArray
from ..flags import NO_VALUE, Flag, is_set
from ..geomag.table import STABLY_TRAPPED
from ..model.validity import REASONS
from ..times import SECOND, iso

_TRAPPED_SHARE_OF_NOTE = 0.8


def sample_weights(time: TimeArray) -> FloatArray:
    """Return the seconds that each sample stands for: the step to its nearer neighbour.

    So uneven steps do not tilt a mean, and no sample stands for a gap.
    """
    known = ~np.isnat(time)
    stamps, which, repeats = np.unique(time[known], return_inverse=True, return_counts=True)
    steps = np.concatenate([[np.inf], np.diff(stamps) / SECOND, [np.inf]])
    nearer = np.minimum(steps[:-1], steps[1:]) if len(stamps) > 1 else np.ones(len(stamps))
    weights = np.zeros(len(time))
    weights[known] = (nearer / repeats)[which]
    return weights


def describe_activity(flight: xr.Dataset) -> str:
    """Return where a flight's activity came from."""
    source = str(flight.attrs["activity_source"])
    if "activity_index" not in flight.attrs:
        return source
    scale = flight.attrs["activity_scale"]
    return f"{flight.attrs['activity_index']}{f' x {scale:g}' if scale != 1 else ''} from {source}"


def summarize(flight: xr.Dataset) -> str:
    """Return a flight's coverage, why samples were left out, and its mean spectrum, as text.

    Means are over time, for all samples with a flux and for the stably trapped among them.
    """
    time, flags, flux = flight.time.values, flight["flags"].values, flight.jomni.values
    weights = sample_weights(time)
    valid = np.isfinite(flux).any(axis=1)
    trapped = valid & (flight.trapping.values == STABLY_TRAPPED)

    def share(where: BoolArray) -> str:
        return f"{where.sum():,} samples ({weights[where].sum() / weights.sum():.1%} of the time)"

    modulation = ", with MLT modulation" if flight.attrs["mlt_modulation"] else ""
    lines = [
        f"Orbit     {flight.attrs['orbit']}, {len(time):,} samples",
        f"Span      {iso(np.nanmin(time))} to {iso(np.nanmax(time))} UTC",
        f"Activity  {describe_activity(flight)}",
        f"Model     index {flight.attrs['index']}, field {flight.attrs['field']}{modulation}",
        f"Coverage  {share(valid)}; {trapped.sum():,} of them stably trapped",
    ]
    for flag, reason in REASONS.items():
        where = is_set(flags, flag) & (~valid if flag & NO_VALUE else valid)
        if where.any() and not (flag == Flag.ENERGY_OUT_OF_RANGE and valid.any()):
            lines.append(
                f"  {'left out' if flag & NO_VALUE else 'doubtful'}: {share(where)}, {reason}"
            )
    if not valid.any():
        return "\n".join([*lines, "", "No sample is inside the model's domain."])

    lines += ["", f"Mean flux over the covered time, {JOMNI_UNITS}"]
    lines.append(f"{'keV':>8}  {'all samples':>12}  {'stably trapped':>14}")
    totals = [
        np.array([weights[rows] @ column[rows] for column in flux.T]) for rows in (valid, trapped)
    ]
    for energy, total, kept in zip(flight.energy.values, *totals, strict=True):
        only = f"{kept / weights[trapped].sum():.3e}" if trapped.any() else "none"
        lines.append(f"{energy:8g}  {total / weights[valid].sum():12.3e}  {only:>14}")
    least = np.nanmin(totals[1] / totals[0])
    if least < _TRAPPED_SHARE_OF_NOTE:
        warning = (
            f"Low-orbit warning: up to {1 - least:.0%} of the summed flux comes from samples in "
            "the drift or bounce loss cone. The model knows no longitude and gives belt flux "
            "there, where electrons cannot stay trapped, so totals over all samples can be far "
            "too high. The stably trapped samples are those with trapping = 0."
        )
        lines += ["", textwrap.fill(warning, 88)]
    return "\n".join(lines)
