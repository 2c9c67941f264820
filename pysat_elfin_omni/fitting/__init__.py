"""From inferred flux to a fitted model: binning, the profile filters, the fit and its scores."""

from .archive import bin_archive
from .binning import bin_profiles, load_profiles, merge_profiles
from .filters import filter_profiles
from .scores import score

__all__ = [
    "bin_archive",
    "bin_profiles",
    "filter_profiles",
    "load_profiles",
    "merge_profiles",
    "score",
]
