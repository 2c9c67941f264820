"""Writes a synthetic archive: ``python -m synthetic FOLDER``."""

import argparse
from pathlib import Path

from .files import write_archive

parser = argparse.ArgumentParser(
    prog="python -m synthetic", description="A synthetic ELFIN archive."
)
parser.add_argument("folder", type=Path)
parser.add_argument("--start", default="2021-08-08", help="the first day (%(default)s)")
parser.add_argument("--days", type=int, default=3)
parser.add_argument("--probes", choices=["a", "b", "ab"], default="ab")
parser.add_argument("--zones", type=int, default=4, help="belt crossings a day (%(default)s)")
parser.add_argument("--seed", type=int, default=0)
options = parser.parse_args()
write_archive(
    options.folder, options.start, options.days, options.probes, options.zones, options.seed
)
print(f"Wrote {options.days} synthetic days under {options.folder}")
