"""Reading a CDF file that may be damaged, cut off or not a CDF at all."""

import struct
from collections.abc import Callable
from pathlib import Path

import cdflib
import numpy as np

from ..errors import InputError

_MAGIC, _UNCOMPRESSED = b"\xcd\xf3\x00\x01", b"\x00\x00\xff\xff"


def is_cdf(path: Path) -> bool:
    """Return whether a path is a file that starts as a CDF of version 3 does."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == _MAGIC


def read_variables(path: Path, wanted: Callable[[str], object]) -> dict[str, np.ndarray]:
    """Return the variables whose names are wanted. One with no records is an empty array."""
    if not is_cdf(path):
        raise InputError(f"{path}: {'not a CDF file' if path.exists() else 'no such file'}")
    try:
        if path.stat().st_size < _declared_size(path):
            raise EOFError("it is cut off")
        cdf = cdflib.CDF(path)
        return {
            name: np.atleast_1d(cdf.varget(name)) if cdf.varinq(name).Last_Rec >= 0 else np.empty(0)
            for name in filter(wanted, cdf.cdf_info().zVariables)
        }
    except Exception as error:  # cdflib meets damage with errors of every kind
        raise InputError(f"{path}: a damaged CDF file ({error}); download it again") from error


def _declared_size(path: Path) -> int:
    """Return the size that the file's own header states. cdflib reads past the end unawares."""
    with path.open("rb") as file:
        head = file.read(28)
        (record,) = struct.unpack(">q", head[20:])
        file.seek(record + 36 if head[4:8] == _UNCOMPRESSED else record)
        (size,) = struct.unpack(">q", file.read(8))
    # A compressed file ends with the record that its header points to.
    return int(size if head[4:8] == _UNCOMPRESSED else record + size)
