import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import pysat_elfin_omni as peo
from pysat_elfin_omni import inference
from pysat_elfin_omni.geomag import adapter, dipole
from tests.inference import quad_reference

PITCH = np.arange(11.25, 180, 22.5)
FORMS = list(quad_reference.SHAPES)
seeds = st.integers(0, 2**16)


def rough_distribution(seed, sectors):
    """Steep and noisy, with zeros, so that its spline overshoots and dips below zero."""
    rng = np.random.default_rng(seed)
    phase = np.radians((np.arange(sectors) + rng.uniform(0.05, 0.95)) * 180 / sectors)
    pitch = np.degrees(np.arccos(np.cos(np.radians(rng.uniform(0, 30))) * np.cos(phase)))
    counts = rng.poisson(1000 * np.sin(np.radians(pitch)) ** rng.uniform(0, 25) + rng.uniform(0, 5))
    return pitch, 300.0 * counts


@given(st.floats(1, 1.3), st.floats(1e-3, 1e8))
def test_isotropic_flux_gives_4_pi_j_below(b, level):
    along, against = inference.adiabatic_flux(PITCH, np.full(8, level), b)
    assert along == pytest.approx(2 * np.pi * level, rel=1e-9)
    assert against == pytest.approx(2 * np.pi * level, rel=1e-9)


@given(st.floats(0.004, 1), st.sampled_from(FORMS))
def test_isotropic_flux_gives_4_pi_j_above(b, form):
    seen = sum(inference.adiabatic_flux(PITCH, np.ones(8), b))
    unseen = inference.quasi_linear_flux(1, 1.0, b, 0.004, 1.16, inference.Settings(diffusion=form))
    assert seen == pytest.approx(4 * np.pi * (1 - np.sqrt(1 - b)), rel=1e-7)
    assert seen + unseen == pytest.approx(4 * np.pi, rel=1e-9)


@pytest.mark.parametrize("b", [1, 1.05, 1.15])
def test_a_sine_squared_distribution_falls_as_one_over_b(b):
    pitch = np.linspace(0, 180, 37)
    found = sum(inference.adiabatic_flux(pitch, np.sin(np.radians(pitch)) ** 2, b))
    assert found == pytest.approx(8 * np.pi / 3 / b, rel=1e-5)


@given(seeds, st.sampled_from([8, 16]), st.floats(1, 1.16) | st.floats(0.004, 1))
def test_equation_3_matches_quad(seed, sectors, b):
    pitch, flux = rough_distribution(seed, sectors)
    expected = quad_reference.adiabatic(pitch, flux, b)
    assert inference.adiabatic_flux(pitch, flux, b) == pytest.approx(expected, rel=1e-3)


@given(st.floats(-6, 0.3), st.floats(1e-3, 0.3), st.floats(0, 1), st.sampled_from(FORMS))
def test_equation_5_matches_quad(log_ratio, equator, height, form):
    arguments = (1e5, 10**log_ratio, equator**height, equator, 1.16)
    found = inference.quasi_linear_flux(*arguments, inference.Settings(diffusion=form))
    assert found == pytest.approx(quad_reference.quasi_linear(*arguments, form), rel=1e-4, abs=1)


@given(seeds)
def test_the_profile_is_continuous_at_the_spacecraft(seed):
    pitch, flux = rough_distribution(seed, 8)
    b = np.array([1 + 1e-9, 1, 1 - 1e-9])
    total = sum(inference.adiabatic_flux(pitch, flux, b))
    total += inference.quasi_linear_flux(flux.max(), 0.05, b, 0.003, 1.16)
    np.testing.assert_allclose(total, total[1], rtol=2e-4)


@given(seeds)
def test_mirroring_the_angles_swaps_the_two_parts(seed):
    pitch, flux = rough_distribution(seed, 8)
    along, against = inference.adiabatic_flux(pitch, flux, [1.1, 0.5])
    np.testing.assert_allclose(
        inference.adiabatic_flux(180 - pitch, flux, [1.1, 0.5]), [against, along]
    )


def test_a_spline_s_negative_dip_counts_as_zero():
    flux = np.array([0, 0, 0, 1e5, 1e5, 0, 0, 0])
    assert CubicSpline(PITCH, flux)(48) < -1000
    assert inference.adiabatic_flux(PITCH, flux, 1 / np.sin(np.radians(55)) ** 2)[0] > 0


def test_rows_of_8_and_16_sectors_mix_and_bad_rows_are_nan():
    short, long = rough_distribution(1, 8), rough_distribution(2, 16)
    pitch, flux = (
        np.array([np.append(a, [np.nan] * 8), b, b, b]) for a, b in zip(short, long, strict=True)
    )
    flux[2, 5], pitch[3, 5] = np.nan, pitch[3, 4]
    expected = [sum(inference.adiabatic_flux(*one)) for one in (short, long)] + [np.nan] * 2
    np.testing.assert_allclose(sum(inference.adiabatic_flux(pitch, flux)), expected)


def test_bessel_ratios_stay_finite_at_large_z0():
    assert inference.loss_cone_parameter(1e-12) > 1e7
    found = inference.quasi_linear_flux(1, [1e-6, 1e-12, 1e-300], 0.01, 0.003, 1.16)
    np.testing.assert_allclose(found, found[-1], rtol=1e-3)


def test_no_net_precipitation_is_nan_above_the_spacecraft_only():
    found = inference.quasi_linear_flux(1, [[0], [-0.1], [np.nan]], [1.1, 0.5], 0.003, 1.16)
    np.testing.assert_array_equal(found, [[0, np.nan]] * 3)


def test_equation_4():
    assert inference.loss_cone_parameter(260 / 4400) == pytest.approx(20)


@pytest.mark.parametrize("pitch_deg", [3, 20, 60])
def test_the_bounce_period_matches_the_path_integral(pitch_deg):
    def field(lat):
        return np.sqrt(1 + 3 * np.sin(lat) ** 2) / np.cos(lat) ** 6

    y2 = np.sin(np.radians(pitch_deg)) ** 2
    mirror = brentq(lambda lat: y2 * field(lat) - 1, 0, 1.5)
    path = quad(lambda x: field(x) * np.cos(x) ** 7 / np.sqrt(1 - y2 * field(x)), 0, mirror)[0]
    expected = 4 * 5 * 6371.2 * path / (299_792.458 * np.sqrt(3) / 2)  # gamma is 2 at 511 keV
    period = inference.bounce_period(511, 5, pitch_deg)
    assert period == pytest.approx(expected, rel=0.01)
    rate = inference.diffusion_rate(20, 511, 5, pitch_deg)
    assert 2 * np.radians(pitch_deg) / np.sqrt(rate * period) == pytest.approx(20)


def test_the_largest_equatorial_pitch_angle():
    found = inference.max_equatorial_pitch_angle([2, 4, 5, 6])
    latitude = np.arccos(np.sqrt((1 + 20_000 / 6371.2) / np.array([5, 6])))
    mirroring = np.cos(latitude) ** 3 / (1 + 3 * np.sin(latitude) ** 2) ** 0.25
    np.testing.assert_allclose(found, [90, 90, *np.degrees(np.arcsin(mirroring))])


@pytest.mark.parametrize("l_shell", [2, 4, 6, 10])
def test_the_pitch_angle_index_is_near_the_paper_s_fit(l_shell):
    cone = inference.max_equatorial_pitch_angle(l_shell, 100)
    found = inference.pitch_angle_index(0.05, cone, 1.1 * cone)
    assert found == pytest.approx(0.59 + 0.22 * (10 / l_shell) ** 1.09, rel=0.25)


def test_the_pitch_angle_index_in_its_limits():
    weak = np.log(
        np.log(np.sin(np.radians(3))) / np.log(np.sin(np.radians(3)) / np.sin(np.radians(10)))
    )
    found = inference.pitch_angle_index([1e-12, 0.9, 0.1], [3, 3, 17], 10)
    np.testing.assert_allclose(
        found, [weak / -np.log(np.sin(np.radians(10))), 0, np.nan], rtol=1e-5
    )


def test_a_real_distribution_shows_weak_and_strong_diffusion(real):
    with np.load(real / "elfin/beam_weighting.npz") as file:
        pitch, flux = file["avg_pitch_angles"], file["data_nfluence"][[0, 10]]
    cones = inference.loss_cone_fluxes(pitch, flux, 68, 1)
    ratio = (cones.precipitating - cones.upward) / cones.trapped
    assert ratio[0] < 0.02
    assert ratio[1] > 0.85
    expected = [quad_reference.adiabatic(pitch, row, 1.1) for row in flux]
    np.testing.assert_allclose(
        np.transpose(inference.adiabatic_flux(pitch, flux, 1.1)), expected, 1e-3
    )


class TestFieldLine:
    def test_the_centre_matches_schmidt_s_formula(self):
        g10, g11, h11 = -29404.8, -1450.9, 4652.5  # IGRF-13 at 2020.0
        g20, g21, h21, g22, h22 = -2499.6, 2982.0, -2991.6, 1677.0, -734.6
        root3, first = np.sqrt(3), np.array([g11, h11, g10])
        second = np.array(
            [
                -g11 * g20 + root3 * (g10 * g21 + g11 * g22 + h11 * h22),
                -h11 * g20 + root3 * (g10 * h21 - h11 * g22 + g11 * h22),
                2 * g10 * g20 + root3 * (g11 * g21 + h11 * h21),
            ]
        )
        squared = first @ first
        expected = 6371.2 * (second - first * (first @ second) / (4 * squared)) / (3 * squared)
        found = dipole.dipole_centre_km(2020) @ adapter.magnetic_axes(2020)
        np.testing.assert_allclose(found, expected, atol=3)

    @pytest.mark.parametrize("side", [1, -1])
    @pytest.mark.parametrize("longitude", [0, 2, 4])
    def test_ratios_match_irbem_s_eccentric_dipole(self, side, longitude):
        latitude = side * np.radians([62, 62.8, 55, 40, 1])
        across = np.cos(latitude)[:, None] * [np.cos(longitude), np.sin(longitude)]
        points = 5 * 6371.2 * np.cos(latitude)[:, None] ** 2 * np.c_[across, np.sin(latitude)]
        geo = (points + dipole.dipole_centre_km(2021)) @ adapter.magnetic_axes(2021)
        altitude = np.linalg.norm(geo, axis=1) - 6371.2
        if altitude[0] < 100:  # the centre is 590 km off, so start higher up this line
            geo, altitude = geo[2:], altitude[2:]
        line = inference.field_line("2021-06-01", geo[0], 5, [*altitude[:-1], 30_000])
        field = adapter.eccentric_dipole_field(2021, geo)
        np.testing.assert_allclose(line.field_ratio[0], [*field[:-1] / field[0], np.nan], rtol=1e-5)
        assert line.equator_ratio == pytest.approx(field[-1] / field[0], rel=2e-3)
        assert line.top_altitude_km == pytest.approx(altitude[-1], abs=20)

    def test_a_line_that_does_not_reach_its_position_is_nan(self):
        line = inference.field_line(["2021-06-01"] * 2, [[9000, 0, 0]] * 2, [1.1, np.nan], [450])
        assert all(np.isnan(part).all() for part in line)


def test_bad_arguments_are_refused():
    with pytest.raises(peo.InputError, match="does not fit"):
        inference.adiabatic_flux(PITCH, np.ones((8, 3)))
    with pytest.raises(peo.InputError, match="1/cos, 1/cos2, cos"):
        inference.Settings(diffusion="sin")
    with pytest.raises(peo.InputError, match="window_s"):
        inference.Settings(window_s=-1)
