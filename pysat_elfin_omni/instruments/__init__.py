"""The pysat instruments. Importing this subpackage imports pysat."""

from . import elfin_epd, elfin_omni, elfin_state, rbsp_mageis

__all__ = ["elfin_epd", "elfin_omni", "elfin_state", "rbsp_mageis"]
