"""Synthetic profiles drawn from the published model."""

import numpy as np
import xarray as xr

import pysat_elfin_omni as peo

LEVELS = ["quiet", "moderate", "active", "very_active"]
ALTITUDES = [150, 200, 250, 350, 450, 600, 800, 1000, 1200, 1600, 2000, 4000, 6000, 8000]
ALTITUDES += [11_000, 14_000, 17_000, 20_000]


def drawn_profiles(scatter=0.2, sectors=False, energies=(63, 139, 305, 753, 1500)):
    axes = {
        "index": ["ae_star", "ae_star_star"],
        "level": np.arange(4),
        "l_shell": np.arange(1.5, 10.1, 0.25),
        "energy": np.array(energies, float),
        "altitude": np.array(ALTITUDES, float),
        "mlt": np.arange(0, 24, 6.0),
    }
    level, shell, energy, altitude, mlt = np.ix_(*list(axes.values())[1:])
    options = {"activity": np.array(LEVELS)[level], "mlt": mlt if sectors else None}
    flux = np.array([peo.jomni(energy, shell, altitude, index=i, **options) for i in axes["index"]])
    flux = np.where(altitude <= (shell - 1) * 6371.2, flux, np.nan) + 0 * mlt
    flux *= np.random.default_rng(0).lognormal(0, scatter, (*flux.shape[:-1], 1))
    profiles = xr.Dataset({"jomni_mlt": (list(axes), flux)}, axes)
    profiles["jomni"] = profiles.jomni_mlt.mean("mlt")
    profiles["count_mlt"], profiles["count"] = (
        30 * profiles.jomni_mlt.notnull(),
        120 * profiles.jomni.notnull(),
    )
    return profiles if sectors else profiles[["jomni", "count"]]
