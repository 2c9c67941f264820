"""The model's values for a panel."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...constants import FloatArray
from ...errors import InputError, require_choice
from ...flags import NO_VALUE, is_set
from ...model.coefficients import Model
from ...model.equations import BLEND_START_L
from ...model.evaluation import evaluate
from ...model.flux import model_flags
from ...model.levels import LEVELS, indices_of, level_of_name
from ...model.validity import ENERGY_RANGE_KEV, L_RANGE, REASONS
from ..style import LEVEL_COLORS
from .panel import level_label

ENERGIES_KEV = np.geomspace(*ENERGY_RANGE_KEV, 100)
SHELLS = np.linspace(*L_RANGE, 171)
PAPER_LEVELS = ("quiet", "active")


def require_domain(energy_kev: ArrayLike, l_shell: ArrayLike, altitude_km: ArrayLike) -> None:
    """Refuse a panel that the model cannot fill."""
    flags = model_flags(energy_kev, l_shell, altitude_km, activity=LEVELS[0])
    if reasons := [why for f, why in REASONS.items() if f & NO_VALUE and is_set(flags, f).any()]:
        raise InputError(f"the model has no flux to draw at {' and '.join(reasons)}; stay inside")


def curve(
    model: Model,
    index: str,
    level: str,
    energy_kev: ArrayLike,
    l_shell: ArrayLike,
    altitude_km: ArrayLike,
    mlt: FloatArray | None = None,
) -> FloatArray:
    """Return the flux at one level. Arguments broadcast, and must lie in the model's domain."""
    require_choice("activity level", level, LEVELS)
    require_domain(energy_kev, l_shell, altitude_km)
    energy, shell, altitude = (np.asarray(v, float) for v in (energy_kev, l_shell, altitude_km))
    levels = dict.fromkeys(indices_of(index), level_of_name(level))
    return evaluate(model, energy, shell, altitude, levels, mlt)


def level_styles(levels: str | Sequence[str], l_shell: float = np.inf) -> dict[str, dict[str, Any]]:
    """Return each level's colour and label. In the inner zone one curve stands for all."""
    names = [levels] if isinstance(levels, str) else list(levels)
    for name in names or [""]:
        require_choice("activity level", name, LEVELS)
    if l_shell <= BLEND_START_L:
        return {names[0]: {"color": "k", "label": "model, any activity"}}
    return {
        name: {"color": LEVEL_COLORS[name], "label": f"model, {level_label(name)}"}
        for name in names
    }
