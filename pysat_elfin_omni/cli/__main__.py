"""Runs the command as ``python -m pysat_elfin_omni.cli``."""

from . import main

if __name__ == "__main__":  # worker processes import this module too
    raise SystemExit(main())
