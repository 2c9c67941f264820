"""Energetic electron flux along an orbit, from the ELFIN-based model of arXiv:2406.05579.

Each name is imported when it is first used, so importing the package loads nothing else and writes
nothing. ``__init__.pyi`` lists the names, for `lazy_loader` and for type checkers alike.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
