"""From pitch-angle distributions in low orbit to omnidirectional flux along the field line.

Sections 2, 3.1 and 4.3 of arXiv:2406.05579, as functions of plain arrays. Directional fluxes are
in 1/(cm2 s sr MeV), omnidirectional ones in 1/(cm2 s MeV), and angles in degrees.
"""

from ..geomag.dipole import field_line
from .adiabatic import adiabatic_flux
from .diffusion import (
    bounce_period,
    diffusion_rate,
    loss_cone_parameter,
    max_equatorial_pitch_angle,
    pitch_angle_index,
    quasi_linear_flux,
)
from .loss_cone import loss_cone_fluxes
from .profiles import InferenceFlag
from .screening import Rejection, screen
from .settings import Settings
from .windows import sliding_mean

__all__ = [
    "InferenceFlag",
    "Rejection",
    "Settings",
    "adiabatic_flux",
    "bounce_period",
    "diffusion_rate",
    "field_line",
    "loss_cone_fluxes",
    "loss_cone_parameter",
    "max_equatorial_pitch_angle",
    "pitch_angle_index",
    "quasi_linear_flux",
    "screen",
    "sliding_mean",
]
