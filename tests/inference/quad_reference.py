"""The paper's method written out plainly, one scipy.integrate.quad for each integral."""

from math import asin, cos, log, pi, sin, sqrt, tan

import numpy as np
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.special import ive

SHAPES = {
    "1/cos": lambda angle: log(sin(angle)),
    "1/cos2": lambda angle: cos(angle) + log(tan(angle / 2)),
    "cos": lambda angle: log(tan(angle)),
}


def integral(function, low, high):
    return quad(function, low, high, epsrel=1e-6, limit=200, full_output=True)[0]


def adiabatic(pitch_deg, flux, b):
    """Equation 3, along and against the field."""
    pitch = np.radians(pitch_deg)
    spline = CubicSpline(pitch, flux)

    def part(fold):
        def integrand(angle):
            measured = max(float(spline(min(max(fold(angle), pitch[0]), pitch[-1]))), 0)
            return measured * sin(angle) * cos(angle) / sqrt(1 - b * sin(angle) ** 2)

        return 2 * pi * b * integral(integrand, 0, asin(min(1 / sqrt(b), 1)))

    return part(lambda angle: angle), part(lambda angle: pi - angle)


def quasi_linear(trapped, ratio, b, equator, foot, form="1/cos"):
    """Equations 4 and 5, integrated as in Equation 1."""
    if b >= 1:
        return 0.0
    z0 = sqrt(1e4 + 260 / ratio) - 100
    slope = 0 if ratio > 0.85 else z0 * ive(1, z0) / ive(0, z0)
    limit, cone = asin(sqrt(b)), asin(sqrt(equator / foot))

    def level(angle):
        equatorial = asin(sin(angle) * sqrt(equator / b))
        return 1 + slope * (SHAPES[form](equatorial) - SHAPES[form](cone))

    return 4 * pi * trapped * integral(lambda a: level(a) * sin(a), limit, pi / 2) / level(limit)
