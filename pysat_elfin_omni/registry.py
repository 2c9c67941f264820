"""Making the instruments known to pysat by name."""

from .errors import InputError


def register() -> None:
    """Register the instruments, so that ``pysat.Instrument("elfin", "omni")`` finds them.

    pysat remembers them in its settings, and none of its other settings is touched.
    """
    import pysat

    from . import instruments

    if not pysat.params["data_dirs"]:
        raise InputError(
            "pysat needs a data folder before it can register instruments. Set one, once: "
            "pysat.params['data_dirs'] = 'path/to/an/existing/folder'"
        )
    pysat.utils.registry.register_by_module(instruments)
