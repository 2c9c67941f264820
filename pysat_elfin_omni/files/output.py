"""Writing a Dataset or a pysat Instrument as netCDF, CDF or CSV."""

import itertools
import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..errors import InputError
from ..progress import progress_bar
from ..pysat_bridge import dataset_of, is_instrument
from ..times import to_tt2000
from ..version import __version__
from .atomic import atomic_path, check_destination

FORMAT_VERSION = 1
SUFFIXES = (".nc", ".cdf", ".csv")

_CSV_CELLS_AT_ONCE = 500_000
# A spreadsheet runs a cell that starts with one of these, and cells start after any separator.
_FORMULA_START = re.compile(r"([,;][ \\\"]*)([=+\-@])")


def write(data: Any, path: str | os.PathLike[str]) -> None:
    """Write a Dataset, a DataFrame or a loaded Instrument, with its units and provenance.

    The suffix picks the format: ``.nc``, ``.cdf`` or ``.csv``. The file appears only once it is
    whole, so a failure leaves an earlier file of that name as it was.
    """
    path = check_destination(path, SUFFIXES)
    dataset = dataset_of(data) if is_instrument(data) else data
    if isinstance(data, pd.DataFrame):
        numbered = data.index.names == [None] and data.index.dtype.kind == "i"
        table = data if numbered else data.reset_index(allow_duplicates=True)
        columns = {str(name): ("row", np.asarray(values)) for name, values in table.items()}
        if len(columns) < table.shape[1]:
            raise InputError(f"{path}: two of the DataFrame's columns or indices share a name")
        dataset = xr.Dataset(columns, attrs=data.attrs)
    if not isinstance(dataset, xr.Dataset):
        raise InputError(f"{path}: can write a Dataset or an Instrument, not {type(data).__name__}")
    dataset = dataset.copy()
    dataset.attrs = {
        "version": __version__,
        **_storable(dataset.attrs),
        "format_version": FORMAT_VERSION,
    }
    for variable in dataset.variables.values():
        variable.attrs = _storable(variable.attrs)
    writer = {".nc": _write_netcdf, ".cdf": _write_cdf, ".csv": _write_csv}[path.suffix.lower()]
    with atomic_path(path) as scratch:
        writer(dataset, scratch)


def read_netcdf(path: str | os.PathLike[str]) -> xr.Dataset:
    """Return the whole of a netCDF file that `write` made."""
    try:
        dataset = xr.load_dataset(Path(path).expanduser(), engine="netcdf4")
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: not a readable netCDF file: {error}") from error
    require_known_format(dataset.attrs, str(path))
    return dataset


def require_known_format(attributes: dict[Any, Any], source: str) -> None:
    """Refuse what a later release has written."""
    if attributes.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        raise InputError(f"{source}: written by a newer release; upgrade pysat_elfin_omni")


def _storable(attributes: dict[Any, Any]) -> dict[str, Any]:
    """Return attributes as the numbers, arrays of numbers and text that every format holds."""
    return {
        str(name): value if np.asarray(value).dtype.kind in "iuf" else str(value)
        for name, value in attributes.items()
        if value is not None
    }


def _record_dimension(dataset: xr.Dataset) -> Any:
    """Return the dimension that a CDF's records and a CSV file's rows run along."""
    others = (dimension for variable in dataset.data_vars.values() for dimension in variable.dims)
    return "time" if "time" in dataset.dims else next(others, None)


def _write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    dataset.to_netcdf(path, engine="netcdf4")


def _write_cdf(dataset: xr.Dataset, path: Path) -> None:
    from cdflib.cdfwrite import CDF

    record = _record_dimension(dataset)
    with CDF(path, cdf_spec={"Majority": "row_major"}) as cdf:
        cdf.write_globalattrs({name: {0: _cdf_entry(v)} for name, v in dataset.attrs.items()})
        for name, variable in dataset.variables.items():
            variable = variable.transpose(record, ..., missing_dims="ignore")
            values, kind, fill = _cdf_values(variable.values)
            by_record = record in variable.dims
            attributes = {
                **variable.attrs,
                "FIELDNAM": str(name),
                "CATDESC": variable.attrs.get("long_name", str(name)),
                "UNITS": variable.attrs.get("units", "ns" if kind == "CDF_TIME_TT2000" else " "),
                "VAR_TYPE": "data" if name in dataset.data_vars else "support_data",
            }
            for axis, dimension in enumerate(variable.dims, 0 if by_record else 1):
                if dimension != name and dimension in dataset.variables:
                    attributes[f"DEPEND_{axis}"] = str(dimension)
            # cdflib cannot tell units from UNITS, so of such pairs only the last is kept.
            keys = {key.lower(): key for key in attributes}.values()
            entries = {key: _cdf_entry(attributes[key]) for key in keys}
            if fill is not None:
                entries["FILLVAL"] = [fill, kind]
            specification = {
                "Variable": str(name),
                "Data_Type": getattr(CDF, kind),
                "Num_Elements": max(values.itemsize // 4, 1) if kind == "CDF_CHAR" else 1,
                "Rec_Vary": by_record,
                "Dim_Sizes": list(values.shape[by_record:]),
                "Compress": 0,
            }
            cdf.write_var(specification, entries, values if values.size else None)


def _cdf_values(values: np.ndarray) -> tuple[np.ndarray, str, Any]:
    """Return an array as CDF stores it, with its CDF type and its fill value."""
    if values.dtype.kind == "M":
        return to_tt2000(values), "CDF_TIME_TT2000", np.iinfo(np.int64).min
    if values.dtype.kind == "f":
        return values.astype(np.float64), "CDF_DOUBLE", np.nan
    if values.dtype.kind in "biu":
        unsigned = values.dtype.kind == "u" and values.itemsize < 8
        stored = values.astype(f"{'u' if unsigned else 'i'}{values.itemsize}")
        return stored, f"CDF_{'U' if unsigned else ''}INT{values.itemsize}", None
    return np.vectorize(_ascii, otypes=[object])(values).astype(str), "CDF_CHAR", None


def _ascii(text: object) -> str:
    return str(text).encode("ascii", "backslashreplace").decode()


def _cdf_entry(value: Any) -> Any:
    if isinstance(value, str):
        return _ascii(value) or " "
    values, kind, _ = _cdf_values(np.asarray(value))
    return [values.tolist(), kind]


def _write_csv(dataset: xr.Dataset, path: Path) -> None:
    if (record := _record_dimension(dataset)) is None:
        raise InputError("a CSV file needs rows, and this Dataset has no time or other dimension")
    notes = dict(dataset.attrs)
    columns: dict[str, np.ndarray] = {}
    for name in sorted(dataset.variables, key=lambda name: name != record):
        variable = dataset[name]
        notes.update({f"{name}.{key}": value for key, value in variable.attrs.items()})
        if record not in variable.dims:
            values = variable.values
            notes[f"{name}.values"] = values.astype(str) if values.dtype.kind == "M" else values
            continue
        variable = variable.transpose(record, ...)
        labels = [_axis_labels(dataset[dimension]) for dimension in variable.dims[1:]]
        flat = variable.values.reshape(len(variable), int(np.prod(variable.shape[1:])))
        for place, label in enumerate(itertools.product(*labels)):
            columns[_inert("_".join([str(name), *label]))] = flat[:, place]

    count = dataset.sizes[record]
    rows = max(_CSV_CELLS_AT_ONCE // len(columns), 1)
    units = {name: _time_unit(v) for name, v in columns.items() if v.dtype.kind == "M"}
    with (
        path.open("w", encoding="utf-8", newline="") as file,
        progress_bar("Writing CSV", count, "row") as bar,
    ):
        for key, value in notes.items():
            text = json.dumps(np.asarray(value).tolist(), default=str)
            file.write(_inert_note(f"# {json.dumps(key)[1:-1]}: {text}", isinstance(value, str)))
        for start in range(0, max(count, 1), rows):
            block = {n: _cells(v[start : start + rows], units.get(n)) for n, v in columns.items()}
            pd.DataFrame(block).to_csv(file, index=False, header=start == 0, lineterminator="\n")
            bar.update(rows)


def _axis_labels(axis: xr.DataArray) -> list[str]:
    unit = str(axis.attrs.get("units", "")).replace("1", "")
    for digits in (6, 17):
        labels = [
            f"{v:.{digits}g}{unit}" if isinstance(v, float) else f"{v}{unit}"
            for v in axis.values.tolist()
        ]
        if len(set(labels)) == len(labels):
            return labels
    raise InputError(f"{axis.name} has repeated values, which cannot name CSV columns")


def _time_unit(time: np.ndarray) -> Any:
    """Return the coarsest unit that loses nothing."""
    known = time[~np.isnat(time)]
    return next(u for u in ("s", "ms", "us", "ns") if (known.astype(f"M8[{u}]") == known).all())


def _cells(values: np.ndarray, time_unit: Any) -> Any:
    if time_unit:
        return np.where(np.isnat(values), "", np.datetime_as_string(values, time_unit, "UTC"))
    if values.dtype.kind in "OU":
        return [_inert(value) if isinstance(value, str) else value for value in values]
    return values


def _inert(text: str) -> str:
    """Return a cell's text so that a spreadsheet shows it and does not run it."""
    return "'" + text if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text


def _inert_note(line: str, is_text: bool) -> str:
    """Return a header line with whatever could start a formula as a JSON escape."""
    if is_text:
        line = _FORMULA_START.sub(lambda match: f"{match[1]}\\u{ord(match[2]):04x}", line)
    return line + "\n"
