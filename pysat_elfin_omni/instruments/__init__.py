"""The pysat instruments. Importing this subpackage imports pysat."""

from . import elfin_epd, elfin_omni, elfin_state

__all__ = ["elfin_epd", "elfin_omni", "elfin_state"]
