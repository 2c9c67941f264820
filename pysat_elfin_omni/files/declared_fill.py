"""The fill values that a variable's attributes declare."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..constants import FloatArray

_KEYS = {"fill", "fillval", "fillvalue", "missingvalue"}


def without_declared_fill(values: FloatArray, attributes: Mapping[Any, Any]) -> FloatArray:
    """Return values with NaN for the fill that pysat, ISTP or CF attributes name."""
    for key, fill in attributes.items():
        if str(key).lower().replace("_", "") in _KEYS:
            with contextlib.suppress(TypeError, ValueError):  # such as pysat's "" for no fill
                for number in np.asarray(fill, float).ravel():
                    # The data or the attribute may have been through single precision.
                    values = np.where(np.isclose(values, number, 1e-7, 0), np.nan, values)
    return values
