"""HTTP with timeouts and retries. A file appears only when it is whole and readable."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import requests

from ..errors import InputError
from ..files.atomic import atomic_path
from ..files.text import MAX_FILE_BYTES
from ..progress import progress_bar

Result = TypeVar("Result")

TIMEOUT_S, RETRIES = 30.0, 3
FIRST_PAUSE_S = 1.0
_WORTH_RETRYING = {408, 425, 429}  # and every server error


@dataclass(frozen=True)
class Server:
    """An archive's address, how long to wait for each reply, and how often to try again."""

    base_url: str
    timeout_s: float
    retries: int

    def __post_init__(self) -> None:
        if not self.base_url.lower().startswith(("http://", "https://")):
            raise InputError(f"the base URL must start with http:// or https://: {self.base_url!r}")
        if not self.timeout_s > 0 or self.retries < 0:
            raise InputError("timeout must be positive, and retries not negative")

    def url(self, name: str) -> str:
        """Return the address of a path below the base."""
        return f"{self.base_url.rstrip('/')}/{name}"

    def read(self, name: str, parse: Callable[[str], Result]) -> Result | None:
        """Return a parsed page, or None if the archive has none. ``parse`` may reject it."""
        return self._get(name, lambda reply: parse(reply.text))

    def save(self, name: str, path: Path, check: Callable[[Path], object]) -> Path | None:
        """Save a file that passes a check. Return its path, or None if the archive has none."""

        def receive(reply: requests.Response) -> Path:
            length = reply.headers.get("Content-Length", "")
            with atomic_path(path) as scratch:
                with (
                    scratch.open("wb") as file,
                    progress_bar(path.name, int(length) if length.isdigit() else None, "B") as bar,
                ):
                    for block in reply.iter_content(2**16):
                        bar.update(file.write(block))
                        if file.tell() > MAX_FILE_BYTES:
                            raise InputError("the reply is larger than the limit of 1 GiB")
                try:
                    check(scratch)
                except InputError as error:
                    raise InputError(str(error).replace(str(scratch), "the reply")) from error
            return path

        return self._get(name, receive)

    def _get(self, name: str, use: Callable[[requests.Response], Result]) -> Result | None:
        for attempt in range(self.retries + 1):
            if attempt:
                time.sleep(min(FIRST_PAUSE_S * 2 ** (attempt - 1), 30))
            try:
                with requests.get(self.url(name), timeout=self.timeout_s, stream=True) as reply:
                    if reply.status_code in (404, 410):
                        return None
                    if reply.status_code == 200:
                        return use(reply)
                    problem = f"HTTP {reply.status_code} {reply.reason}"
                    if reply.status_code < 500 and reply.status_code not in _WORTH_RETRYING:
                        break
            except (requests.RequestException, InputError) as error:
                problem = str(error)
        tries = "1 try" if attempt == 0 else f"{attempt + 1} tries"
        raise ConnectionError(f"{self.url(name)} failed after {tries}: {problem}")


@dataclass(frozen=True)
class Site:
    """An archive's usual address, and the environment variable that replaces it."""

    url: str
    variable: str

    def server(self, base_url: str | None, timeout_s: float, retries: int) -> Server:
        """Return the server named by the keyword, else by the environment, else the usual one."""
        return Server(base_url or os.environ.get(self.variable) or self.url, timeout_s, retries)
