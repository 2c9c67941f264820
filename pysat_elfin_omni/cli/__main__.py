"""Runs the command as ``python -m pysat_elfin_omni.cli``."""

from . import main

raise SystemExit(main())
