"""Print every ratio, with its target: ``python -m benchmarks [NAME ...]``."""

import importlib
import os
import platform
import sys
import tempfile

from pysat_elfin_omni.threads import cores

NAMES = ("flight", "model", "streaming", "start", "inference", "comparison", "fitting")


def main(names):
    if unknown := set(names) - set(NAMES):
        sys.exit(f"no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    print(f"{platform.machine()} {platform.system()}, {cores()} cores, Python {sys.version[:6]}")
    missed = 0
    with tempfile.TemporaryDirectory() as cache:
        os.environ.setdefault("ELFIN_OMNI_CACHE", cache)
        for name in names:
            for row in importlib.import_module(f"benchmarks.{name}").rows():
                print(f"{'' if row.met else 'MISSED':6} {row.text}", flush=True)
                missed += not row.met
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or NAMES))
