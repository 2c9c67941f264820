"""The paper's Table 1: how closely a model follows mean profiles."""

import numpy as np
import pandas as pd
import xarray as xr

from ..constants import FloatArray
from ..model.coefficients import INNER, Model, ModelLike, resolve_model
from ..model.levels import LEVEL_EDGES
from ..model.metrics import metrics_of
from .domains import Domain, domains_of, filtered


def score(profiles: xr.Dataset, model: ModelLike = None) -> pd.DataFrame:
    """Return the paper's Table 1 for a model, by default the published one, on some profiles.

    There is a row for each domain, and one for the whole model of each index. The columns are
    ``count``, ``r``, ``r_log``, ``mef`` and ``ef90``; and the last two again at 150 km, 2000 km,
    each profile's top, 100 keV, 500 keV and 1.5 MeV, in the nearest channel within 15%.
    """
    coefficients = resolve_model(model)
    points = {d.name: _points(d, coefficients) for d in domains_of(filtered(profiles))}
    for index in LEVEL_EDGES:
        own = [table for name, table in points.items() if name.partition("/")[0] in (INNER, index)]
        points[f"{index}/all"] = pd.concat(own)
    rows = pd.DataFrame({name: _row(table) for name, table in points.items()}).T
    return rows.astype({"count": int}).rename_axis("domain")


def _points(domain: Domain, model: Model) -> pd.DataFrame:
    known = np.isfinite(domain.flux)
    profile, level = np.nonzero(known)
    columns = {
        "model": domain.modelled(model.rows)[known],
        "measured": domain.flux[known],
        "energy": domain.energy_kev[profile],
        "altitude": domain.altitude_km[level],
        "top": np.diff(profile, append=-1) != 0,
    }
    return pd.DataFrame(columns)


def _row(points: pd.DataFrame) -> dict[str, float]:
    whole = metrics_of(points.model, points.measured)
    row = {name: getattr(whole, name) for name in ("count", "r", "r_log", "mef", "ef90")}
    for label, chosen in {
        "150km": _nearest(points.altitude.to_numpy(), 150),
        "2000km": _nearest(points.altitude.to_numpy(), 2000),
        "top": points.top,
        **{f"{e}keV": _nearest(points.energy.to_numpy(), e) for e in (100, 500, 1500)},
    }.items():
        part = metrics_of(points.model[chosen], points.measured[chosen])
        row.update({f"mef_{label}": part.mef, f"ef90_{label}": part.ef90})
    return row


def _nearest(values: FloatArray, wanted: float) -> np.ndarray:
    distance = np.abs(np.log(values / wanted))
    return distance <= distance.min(initial=0.15)
