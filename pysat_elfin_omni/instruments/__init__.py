"""The pysat instruments. Importing this subpackage imports pysat."""

from . import elfin_omni

__all__ = ["elfin_omni"]
