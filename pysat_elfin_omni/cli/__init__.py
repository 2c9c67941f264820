"""The ``elfin-omni`` command."""

import importlib
import sys
import warnings
from collections.abc import Sequence

from ..errors import DataWarning, InputError, ValidityWarning
from .arguments import make_parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = make_parser().parse_args(arguments)
    # Only now, so that --help needs none of the numerical libraries.
    module, _, function = options.run.partition(":")
    run = getattr(importlib.import_module(f".{module}", __name__), function)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        warnings.simplefilter("always", ValidityWarning)
        try:
            report = run(options)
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
