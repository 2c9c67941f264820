"""The ``elfin-omni`` command."""

import argparse
import sys
import warnings
from collections.abc import Sequence

from ..errors import DataWarning, InputError, ValidityWarning
from ..version import __version__
from . import fly, infer


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="elfin-omni",
        description="Energetic electron flux along an orbit, from the ELFIN-based model of "
        "arXiv:2406.05579.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    fly.add_commands(commands)
    infer.add_commands(commands)
    options = parser.parse_args(arguments)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        warnings.simplefilter("always", ValidityWarning)
        try:
            report = options.run(options)
        except (InputError, OSError, MemoryError) as error:
            print(f"elfin-omni: error: {str(error) or 'out of memory'}", file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            print("elfin-omni: interrupted", file=sys.stderr)
            return 130
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"elfin-omni: warning: {message}", file=sys.stderr)
    encoding = sys.stdout.encoding or "utf-8"
    print(report.encode(encoding, "backslashreplace").decode(encoding))
    return 0
