import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes
from scipy.integrate import quad

import pysat_elfin_omni as peo

LEVELS = ["quiet", "moderate", "active", "very_active"]
energies, shells, altitudes = st.floats(60, 1500), st.floats(1.5, 10), st.floats(150, 20_000)
levels = st.sampled_from(LEVELS)


def test_matches_a_separate_implementation(real):
    rows = pd.read_csv(real / "model_values.csv")
    assert len(rows) == 48
    for row in rows.itertuples(index=False, name=None):
        *place, activity, index, mlt, expected = row
        found = peo.jomni(
            *place, activity=activity, index=index, mlt=None if np.isnan(mlt) else mlt
        )
        assert found == pytest.approx(expected, rel=1e-9)


def test_matches_the_printed_equations():
    x = math.log(200)
    inner = -590.88 + 282.36 * 2 - 65.015 * 4 + 5.830 * 8 + 634.4 / 2 - 261.5 / 4
    inner += -0.603 * x + 1.5 * (0.0251 * x**2 - 0.00523 * x**3)
    outer = 84.94 - 209.59 * 5 + 1.009 * 25 - 0.0314 * 125 - 218.7 / 5 + 231.5 / 25
    outer += 5 * (147.833 * math.sqrt(x) + 122.0 / x + 0.670 * x**2 - 34.96 * x)
    expected = [0.705 * math.log(1000) ** inner, 0.462 * math.log(1000) ** outer]
    assert peo.jomni(200, [2, 5], 800, ae_star=400) == pytest.approx(expected, rel=1e-10)


@given(energies, altitudes, levels, st.floats(0, 1), st.floats(0, 24))
def test_log_flux_is_linear_across_the_blend(energy, altitude, level, share, mlt):
    shell = [3.25, 3.25 + 0.35 * share, 3.6]
    low, mid, high = np.log(
        peo.jomni(energy, shell, altitude, activity=level, index="ae_star", mlt=mlt)
    )
    assert mid == pytest.approx(low + share * (high - low), abs=1e-9)


@given(energies, shells, altitudes, levels)
def test_mean_is_the_arithmetic_mean_of_the_two_models(energy, shell, altitude, level):
    star, star_star, mean = (
        peo.jomni(energy, shell, altitude, activity=level, index=index)
        for index in ("ae_star", "ae_star_star", "mean")
    )
    assert mean > 0
    assert mean == pytest.approx((star + star_star) / 2, rel=1e-12)


@given(mutually_broadcastable_shapes(num_shapes=5, max_side=3))
def test_every_argument_broadcasts(shapes):
    ranges = [(60, 1500), (1.5, 10), (150, 20_000), (0, 900), (0, 24)]
    rng = np.random.default_rng(0)
    arrays = [rng.uniform(*r, s) for r, s in zip(ranges, shapes.input_shapes, strict=True)]

    def flux(energy, shell, altitude, ae_star, mlt):
        return peo.jomni(energy, shell, altitude, ae_star=ae_star, mlt=mlt)

    assert flux(*arrays).shape == shapes.result_shape
    np.testing.assert_allclose(flux(*arrays), np.vectorize(flux)(*arrays), rtol=1e-10)


@pytest.mark.parametrize("shell", [2, 6])
def test_mlt_modulation_averages_out(shell):
    around = peo.jomni(300, shell, 800, activity="active", mlt=np.arange(24))
    assert around.mean() == pytest.approx(peo.jomni(300, shell, 800, activity="active"))
    assert 1.8 < around.max() / around.min() < 2


@pytest.mark.parametrize(
    ("index", "values"),
    [
        ("ae_star", [99.99, 100, 300, 500]),
        ("ae_star_star", [9999.9, 1e4, 2e4, 3e4]),
    ],
)
def test_an_edge_belongs_to_the_higher_level(index, values):
    expected = peo.jomni(500, 5, 800, activity=LEVELS, index=index)
    assert len(set(expected)) == 4
    np.testing.assert_array_equal(peo.jomni(500, 5, 800, **{index: values}), expected)


@pytest.mark.parametrize(
    ("place", "ae_star", "flag", "reason"),
    [
        ((59.9, 5, 800), 50, peo.Flag.ENERGY_OUT_OF_RANGE, "energy"),
        ((1530, 5, 800), 50, peo.Flag.ENERGY_OUT_OF_RANGE, "energy"),
        ((100, 1.49, 800), 50, peo.Flag.L_OUT_OF_RANGE, "L outside"),
        ((100, -3, 800), 50, peo.Flag.L_OUT_OF_RANGE, "L outside"),
        ((100, np.inf, 800), 50, peo.Flag.L_OUT_OF_RANGE, "L outside"),
        ((100, 5, 149), 50, peo.Flag.ALTITUDE_OUT_OF_RANGE, "altitude"),
        ((100, 5, 22_001), 50, peo.Flag.ALTITUDE_OUT_OF_RANGE, "altitude"),
        ((100, 3.26, 800), np.nan, peo.Flag.MISSING_ACTIVITY, "activity"),
        ((100, 5, 800), -1, peo.Flag.MISSING_ACTIVITY, "activity"),
        ((100, 5, 800), 99999, peo.Flag.MISSING_ACTIVITY, "activity"),
    ],
)
def test_outside_the_domain_is_nan_with_a_reason(place, ae_star, flag, reason):
    with pytest.warns(peo.ValidityWarning, match=reason):
        assert np.isnan(peo.jomni(*place, ae_star=ae_star))
    assert peo.model_flags(*place, ae_star=ae_star) == flag


def test_gps_altitude_is_computed_and_flagged():
    with pytest.warns(peo.ValidityWarning, match=r"extrapolated.*first at \[1\]"):
        flux = peo.jomni(500, 4.5, [20_000, 20_343, 22_000], activity="quiet")
    assert (np.diff(flux) > 0).all()


def test_the_inner_zone_needs_no_index():
    assert peo.jomni(100, 3.25, 800) == peo.jomni(100, 3.25, 800, activity="active")
    assert peo.jomni(100, 3.25, 800, ae_star=np.nan) == pytest.approx(peo.jomni(100, 3.25, 800))


def test_float32_input_is_evaluated_in_float64():
    place = np.float32([1500, 10, 20_000])
    assert peo.jomni(*place, activity="active") == peo.jomni(1500, 10, 20_000, activity="active")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "depends on activity"),
        ({"activity": "stormy"}, "quiet, moderate, active, very_active"),
        ({"activity": "quiet", "ae_star": 5}, "not both"),
        ({"ae_star": 5, "index": "ae_star_star"}, "needs values"),
        ({"activity": "quiet", "index": "kp"}, "ae_star, ae_star_star, mean"),
    ],
)
def test_unclear_activity_is_refused(keywords, message):
    with pytest.raises(peo.InputError, match=message):
        peo.jomni(100, 5, 800, **keywords)


@given(shells, altitudes, levels, st.tuples(energies, energies).map(sorted))
def test_band_flux_matches_quad(shell, altitude, level, band):
    expected = quad(lambda e: float(peo.jomni(e, shell, altitude, activity=level)), *band)[0] / 1000
    found = peo.band_flux(*band, shell, altitude, activity=level)
    assert found == pytest.approx(expected, rel=1e-7, abs=1e-6)


def test_band_flux_is_never_cut_short():
    with pytest.warns(peo.ValidityWarning, match="energy"):
        assert np.isnan(peo.band_flux([30, 300], [300, 2000], 5, 850, activity="quiet")).all()


def test_shows_the_structure_that_the_paper_describes():
    inner, slot, outer = peo.jomni(500, [1.5, 3, 4.5], [3150, 12_600, 20_000], activity="active")
    assert slot < min(inner, outer) / 3
    low, high = peo.jomni([75, 300], 9, 20_000, activity="quiet", index="ae_star")
    assert np.log(low / high) / np.log(4) == pytest.approx(2.2, abs=0.5)


@pytest.mark.filterwarnings("ignore::pysat_elfin_omni.ValidityWarning")
@pytest.mark.parametrize("energy_shape", [(), (6,), (6, 1, 1, 1), (2, 1, 3)])
@pytest.mark.parametrize("threads", ["1", "3"])
def test_a_large_table_equals_its_values_one_by_one(energy_shape, threads, monkeypatch):
    monkeypatch.setenv("ELFIN_OMNI_THREADS", threads)
    rng = np.random.default_rng(0)
    energy = rng.uniform(40, 1600, energy_shape)
    shell, altitude = rng.uniform(1, 11, (50, 1, 1, 1, 1)), rng.uniform(0, 23_000, (40, 1))
    ae, mlt = rng.uniform(-50, 700, (50, 1, 1, 40, 1)), rng.uniform(0, 24, (40, 1))
    table = peo.jomni(energy, shell, altitude, ae_star=ae, ae_star_star=50 * ae[::-1], mlt=mlt)
    *place, ae, later, mlt = np.broadcast_arrays(energy, shell, altitude, ae, ae[::-1], mlt)
    singly = peo.jomni(*map(np.array, place), ae_star=ae, ae_star_star=50 * later, mlt=mlt)
    assert np.isfinite(table).any()
    np.testing.assert_allclose(table, singly, rtol=1e-12, strict=True)


def test_fill_in_mlt_gives_nan():
    with pytest.warns(peo.ValidityWarning, match="no usable time or position"):
        assert np.isnan(peo.jomni(100, 2, 800, mlt=-1e31))


def test_data_arrays_are_not_paired_across_different_dimensions():
    energy, shell = xr.DataArray([100, 200], dims="energy"), xr.DataArray([2, 3], dims="time")
    with pytest.raises(peo.InputError, match=r"xarray\.broadcast"):
        peo.jomni(energy, shell, 800)
    assert peo.jomni(*xr.broadcast(energy, shell), 800).shape == (2, 2)
