"""How closely a model follows measurements (section 3.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..constants import FloatArray


@dataclass(frozen=True)
class Metrics:
    """Scores over the pairs in which both fluxes are positive.

    Attributes
    ----------
    mef, ef90
        The median and the 90th percentile of the error factor, exp(abs(ln(model / measured))).
    r, r_log
        Pearson's correlation of the fluxes, and of their logarithms.
    bias
        The median of model / measured. Above 1 the model is too high.
    count
        The number of pairs.
    """

    mef: float
    ef90: float
    r: float
    r_log: float
    bias: float
    count: int


def metrics_of(model: ArrayLike, measured: ArrayLike) -> Metrics:
    """Return the scores of some pairs; NaN if none is positive."""
    pairs = np.array([np.ravel(model), np.ravel(measured)], float)
    pairs = pairs[:, ((pairs > 0) & (pairs < np.inf)).all(axis=0)]
    if not pairs.size:
        return Metrics(np.nan, np.nan, np.nan, np.nan, np.nan, 0)
    logs = np.log(pairs)
    errors = logs[0] - logs[1]
    median, high = np.percentile(np.abs(errors), [50, 90])
    scores = (
        np.exp(median),
        np.exp(high),
        _pearson(pairs),
        _pearson(logs),
        np.exp(np.median(errors)),
    )
    mef, ef90, r, r_log, bias = map(float, scores)
    return Metrics(mef, ef90, r, r_log, bias, len(errors))


def _pearson(pairs: FloatArray) -> float:
    return np.asarray(np.corrcoef(pairs))[0, 1] if (np.ptp(pairs, axis=1) > 0).all() else np.nan
