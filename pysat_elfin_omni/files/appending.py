"""A netCDF file that grows along time, for results too long to hold in memory."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

from .output import write

_TIME_ENCODING = {"units": "nanoseconds since 1970-01-01", "dtype": "int64"}
_ROWS_IN_A_CHUNK = 8192


@contextlib.contextmanager
def appending(path: Path) -> Iterator[Callable[[xr.Dataset], None]]:
    """Give a function that writes a first piece as `write` does, and adds each later one to it."""
    with contextlib.ExitStack() as stack:
        files: list[netCDF4.Dataset] = []

        def append(piece: xr.Dataset) -> None:
            along = {n: v for n, v in piece.variables.items() if v.dims[:1] == ("time",)}
            if not files:
                first = piece.copy()
                first.encoding["unlimited_dims"] = {"time"}
                for name, variable in along.items():
                    rows = min(_ROWS_IN_A_CHUNK, len(variable))
                    first[name].encoding["chunksizes"] = (rows, *variable.shape[1:])
                first["time"].encoding.update(_TIME_ENCODING)
                write(first, path)
                files.append(stack.enter_context(netCDF4.Dataset(path, "a")))
                for stored in files[0].variables.values():
                    stored.set_var_chunk_cache(size=2**20)  # or each keeps up to 64 MB
                return
            start = len(files[0].dimensions["time"])
            for name, variable in along.items():
                values = variable.values.view(np.int64) if name == "time" else variable.values
                files[0][str(name)][start : start + len(values)] = values

        yield append
