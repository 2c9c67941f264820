"""The paper's bins of L and MLT (sections 3.1 and 3.3)."""

import numpy as np

from ..constants import FloatArray, IntArray

L_BINS = np.arange(1.5, 10.1, 0.25)
MIN_COUNT = 25  # a mean of fewer measurements is discarded (section 3.1)
INNER_BELOW_L = 3.5  # below it, measurements are pooled regardless of activity
MLT_SECTORS = np.array([0.0, 6.0, 12.0, 18.0])


def l_bin(l_shell: FloatArray) -> IntArray:
    """Return the number of the nearest quarter in `L_BINS`, or -1 outside them."""
    number = np.floor(4 * (l_shell - L_BINS[0]) + 0.5)
    return np.where((number >= 0) & (number < len(L_BINS)), number, -1).astype(np.intp)


def mlt_sector(mlt: FloatArray) -> IntArray:
    """Return the number of the nearest of `MLT_SECTORS`."""
    return np.floor(mlt / 6 + 0.5).astype(np.intp) % 4


def mean_and_error(
    count: FloatArray, total: FloatArray, squares: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and its standard error from sums; NaN with too few values."""
    mean = total / np.where(count > 0, count, np.nan)
    variance = np.maximum(squares - total * mean, 0) / np.where(count > 1, count - 1, np.nan)
    return mean, np.sqrt(variance / np.maximum(count, 1))
