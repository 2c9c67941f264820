"""The progress bar for long work."""

import os
from typing import Any

from tqdm import tqdm


def progress_bar(description: str, total: int | None, unit: str) -> Any:
    """Return a bar that appears on a terminal once the work has lasted a second."""
    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        unit_scale=True,
        delay=1.0,
        leave=False,
        disable=True if os.environ.get("TQDM_DISABLE") else None,
    )
