"""Files that appear whole or not at all."""

import os
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError


def check_destination(path: str | os.PathLike[str], suffixes: Collection[str]) -> Path:
    """Return the path of a file to write, or say why it cannot be written."""
    path = Path(path).expanduser()
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if path.is_dir():
        raise InputError(f"{path} is a folder")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is not writable")
    return path


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give a scratch path that replaces ``path`` if the block succeeds, and is removed if not."""
    scratch = path.resolve().with_name(f".part-{uuid.uuid4().hex[:12]}{path.suffix.lower()}")
    try:
        yield scratch
        os.replace(scratch, path.resolve())
    finally:
        scratch.unlink(missing_ok=True)
