"""The ELFIN archive's layout: finding, listing and downloading each day's highest version."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, first_few, warn
from ..progress import progress_bar
from .cdf import read_variables
from .transfer import Server

DEFAULT_URL = "https://data.elfin.ucla.edu/"
URL_VARIABLE = "ELFIN_OMNI_ARCHIVE_URL"
TIMEOUT_S, RETRIES = 30.0, 3
MISSION = pd.Timestamp("2018-09-15"), pd.Timestamp("2022-09-30")


@dataclass(frozen=True)
class Product:
    """One kind of daily file of one probe."""

    folder: str
    stem: str
    variable: str  # one that every good file has

    def newest(self, names: Iterable[str]) -> pd.Series:
        """Return the highest version of each day among some names, indexed by day."""
        pattern = re.compile(rf"{self.stem}_(\d{{8}})_v(\d+)\.cdf")
        matches = ((pattern.fullmatch(os.path.basename(name)), name) for name in names)
        ranked = sorted((match[1], int(match[2]), name) for match, name in matches if match)
        latest = {day: name for day, _, name in ranked}
        days = pd.to_datetime(list(latest), format="%Y%m%d", errors="coerce").as_unit("ns")
        return pd.Series(list(latest.values()), days, dtype=object)[days.notna()]

    def local(self, folder: str | os.PathLike[str]) -> pd.Series:
        """Return the files in a folder and its year folders, named relative to it."""
        paths = (p for sub in ("", "20??/") for p in Path(folder).glob(f"{sub}{self.stem}_*.cdf"))
        return self.newest(str(path.relative_to(folder)) for path in paths)

    def remote(self, server: Server, years: Iterable[int]) -> pd.Series:
        """Return the files that the archive lists for some years."""
        listings = (server.read(f"{self.folder}/{year}/", _links) for year in years)
        return self.newest(name for listing in listings for name in listing or [])

    def check(self, path: Path) -> None:
        """Raise an error unless a file is a whole, readable one of this product."""
        if self.variable not in read_variables(path, bool):
            raise InputError(f"{path}: has no {self.variable}")


def epd_product(probe: str) -> Product:
    """Return the level 2 electron product of probe a or b."""
    name = f"el{probe}"
    return Product(f"{name}/l2/epd/fast/electron", f"{name}_l2_epdef", f"{name}_pef_Et_nflux")


def state_product(probe: str) -> Product:
    """Return the definitive state product of probe a or b."""
    name = f"el{probe}"
    return Product(f"{name}/l1/state/defn", f"{name}_l1_state_defn", f"{name}_pos_gei")


def server_at(base_url: str | None, timeout: float, retries: int) -> Server:
    """Return the archive named by the keyword, else by the environment, else UCLA's."""
    return Server(base_url or os.environ.get(URL_VARIABLE) or DEFAULT_URL, timeout, retries)


def list_remote(product: Product, server: Server, start: Any, stop: Any) -> pd.Series:
    """Return the archive's files from the day of start to the day of stop, both included."""
    first = pd.Timestamp(MISSION[0] if start is None else start).normalize()
    last = pd.Timestamp(MISSION[1] if stop is None else stop)
    return product.remote(server, range(first.year, last.year + 1)).loc[first:last]


def download(product: Product, server: Server, days: Any, folder: Path) -> pd.DatetimeIndex:
    """Fetch what a folder lacks of some days, and return the days that it then has.

    A day that is missing or keeps failing is reported and skipped. An archive that cannot be
    listed raises ConnectionError.
    """
    days = pd.DatetimeIndex(days).normalize().unique()
    remote = product.remote(server, days.year.unique())
    folder.mkdir(parents=True, exist_ok=True)
    local, missing = product.local(folder), []
    with progress_bar(product.stem, len(days), "day") as bar:
        for day in days:
            bar.update()
            if day not in remote.index:
                missing.append(day)
            elif not (day in local.index and _suffices(product, folder / local[day], remote[day])):
                name = f"{product.folder}/{day.year}/{remote[day]}"
                try:
                    if server.save(name, folder / remote[day], product.check) is None:
                        missing.append(day)
                except ConnectionError as error:
                    warn(f"skipped {day.date()}: {error}. Download again to retry it.")
    if missing:
        listing = first_few([day.date() for day in missing], 10)
        warn(f"{server.url(product.folder)} has no {product.stem} file for {listing}; skipped")
    return days.intersection(product.local(folder).index)


def _suffices(product: Product, path: Path, offered: str) -> bool:
    """Return whether a local file is readable, and no older a version than the one offered."""
    if product.newest([path.name, offered]).iloc[0] != path.name:
        return False
    try:
        product.check(path)
    except InputError:
        return False
    return True


def _links(page: str) -> list[str]:
    names = re.findall(r"""href=["']?(?:[^"'\s>]*/)?([\w.-]+\.cdf)""", page, re.IGNORECASE)
    if not names and not re.search("Index of|Directory listing", page, re.IGNORECASE):
        raise InputError("the reply is not a directory listing")
    return names
