"""One set-up of the model and its activity, for flying an orbit whole or piece by piece."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..activity import indices
from ..activity.sources import as_series, is_level
from ..constants import JOMNI_UNITS, BoolArray, FloatArray, TimeArray
from ..errors import InputError, warn
from ..flags import NO_POSITION, NO_VALUE, Flag, is_set, mask_attributes, mask_of
from ..model.coefficients import ModelLike, resolve_model
from ..model.evaluation import flux_table
from ..model.levels import Levels, indices_of, level_of_name, level_of_value
from ..model.validity import OPEN_FIELD_AE_NT, OPEN_FIELD_L, energy_flags, place_flags
from ..orbits import coordinates
from ..orbits.ephemeris import Ephemeris
from ..progress import progress_bar
from ..threads import by_blocks
from ..times import usual_step_s
from ..version import PROVENANCE

Track = dict[str, np.ndarray]  # coordinates, indices and flags, each over time

ENERGY_ATTRIBUTES = {"long_name": "electron kinetic energy", "units": "keV"}
FLUX_ATTRIBUTES = {"long_name": "omnidirectional electron flux", "units": JOMNI_UNITS}
ATTRIBUTES = {
    **coordinates.ATTRIBUTES,
    **indices.ATTRIBUTES,
    "kp": coordinates.KP_ATTRIBUTES,
    "flags": mask_attributes(Flag, "why a sample is NaN or doubtful"),
}


def describe_activity(result: xr.Dataset) -> str:
    """Return where a result's activity came from."""
    source = str(result.attrs["activity_source"])
    if "activity_index" not in result.attrs:
        return source
    scale = result.attrs["activity_scale"]
    return f"{result.attrs['activity_index']}{f' x {scale:g}' if scale != 1 else ''} from {source}"


class Pilot:
    """The arguments of `fly`, checked and read once. ``span`` has the first and last times."""

    def __init__(
        self,
        activity: Any,
        span: TimeArray,
        *,
        index: str = "mean",
        mlt_modulation: bool = False,
        field: str = "igrf",
        model: ModelLike = None,
        kp: ArrayLike | None = None,
        activity_scale: float = 1.0,
        min_coverage: float = indices.MIN_COVERAGE,
        _cadences: np.ndarray | None = None,
    ) -> None:
        self.indices, self.model = indices_of(index), resolve_model(model)
        self.mlt_modulation, self.field, self.kp = bool(mlt_modulation), field, kp
        if self.mlt_modulation:
            self.model.require_phases(self.indices)
        self.attrs: dict[str, Any] = {
            **PROVENANCE,
            "model": self.model.name,
            "index": index,
            "mlt_modulation": int(self.mlt_modulation),
            **coordinates.provenance(field),
        }
        if not 0 < activity_scale < np.inf:
            raise InputError(f"activity_scale must be a positive number, not {activity_scale}")
        self._scale, self._record = activity_scale, None
        if is_level(activity):
            if activity_scale != 1:
                raise InputError("activity_scale applies to a series, not to a fixed level")
            self._level = level_of_name(activity)
            self.attrs["activity_source"] = f"fixed level: {activity}"
        else:
            series = as_series(activity, span)
            self._record = indices.Record(series, _cadences, min_coverage)
            if "ae_star" in self.indices and self._record.too_slow_for_ae_star:
                warn(
                    f"{series.attrs['source']} has records over 4 h long, so AE* is no 4 h mean "
                    "there; use a finer series, or the index ae_star_star"
                )
            self.attrs.update(
                activity_source=str(series.attrs["source"]),
                activity_index=series.name,
                activity_scale=float(activity_scale),
                activity_min_coverage=float(min_coverage),
            )

    def drivers(self, time: TimeArray) -> Track:
        """Return the series and its indices at some times; nothing for a fixed level."""
        values = {} if self._record is None else self._record.at(time)
        return values if self._scale == 1 else {n: self._scale * v for n, v in values.items()}

    def levels(self, track: Track) -> Levels:
        """Return the level of each index in use: one for all samples, or one for each."""
        if self._record is None:
            return dict.fromkeys(self.indices, self._level)
        return {name: level_of_value(track[name], name) for name in self.indices}

    def flags(self, track: Track) -> np.ndarray:
        """Return the flags that a track's coordinates and activity raise."""
        flags = place_flags(track["l_shell"], track["altitude_km"], self.levels(track))
        if "ae" not in track:
            return flags
        stormy = (track["l_shell"] > OPEN_FIELD_L) & (track["ae"] > OPEN_FIELD_AE_NT)
        return flags | mask_of({Flag.FIELD_LINE_MAY_BE_OPEN: stormy})

    def track(self, orbit: Ephemeris) -> Track:
        """Return everything about an orbit that does not depend on energy."""
        track = coordinates.columns_of(orbit, self.field, self.kp) | self.drivers(orbit.time)
        flags = orbit.flags.copy()

        def add_flags(rows: slice) -> None:
            own = self.flags({name: values[rows] for name, values in track.items()})
            flags[rows] |= own * ~is_set(flags[rows], NO_POSITION)

        by_blocks(add_flags, len(orbit))
        return track | {"flags": flags}

    def flux(
        self, track: Track, energy: FloatArray, levels: Levels, usable: BoolArray
    ) -> FloatArray:
        """Return the flux at the usable samples."""
        mlt = track["mlt"] if self.mlt_modulation else None
        place = track["l_shell"], track["altitude_km"]
        with progress_bar("Flux", len(usable), "sample") as bar:
            return flux_table(self.model, energy, *place, levels, mlt, usable, bar.update)

    def fly(self, orbit: Ephemeris, energy: FloatArray) -> xr.Dataset:
        """Return the flight along an orbit."""
        track = self.track(orbit)
        flux = self.flux(track, energy, self.levels(track), ~is_set(track["flags"], NO_VALUE))
        step_s = usual_step_s(orbit.time)
        track["flags"] |= energy_flags(energy).max()
        return xr.Dataset(
            {
                "jomni": (("time", "energy"), flux, FLUX_ATTRIBUTES),
                **{name: ("time", values, ATTRIBUTES[name]) for name, values in track.items()},
            },
            {"time": orbit.time, "energy": ("energy", energy, ENERGY_ATTRIBUTES)},
            {**self.attrs, "orbit": orbit.name, "frame": orbit.frame, "step_s": step_s},
        )
