"""Checking where a command will write, before it does any work."""

from collections.abc import Collection, Iterable
from pathlib import Path

from ..errors import InputError
from ..files.atomic import check_destination


def destination(name: str, suffixes: Collection[str], inputs: Iterable[str | None]) -> Path:
    """Return the path of an output, which must be writable and none of the inputs."""
    path = check_destination(name, suffixes)
    sources = [Path(source).expanduser() for source in inputs if source]
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path} is also an input; choose another name for the output")
    return path
