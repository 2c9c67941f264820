import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from spacepy.coordinates import Coords
from spacepy.time import Ticktock

import pysat_elfin_omni as peo

TIME = pd.date_range("2021-01-01", periods=2, freq="min")
POSITION = np.array([[7000.0, 0, 0], [0, 8000, 0]])
TICKS = Ticktock(list(TIME.to_pydatetime()), "UTC")
NAMES = ["x_gse", "y_gse", "z_gse"]


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame(POSITION, TIME, NAMES),
        pd.DataFrame(POSITION, columns=NAMES).assign(
            time=TIME.tz_localize("UTC").tz_convert("EST")
        ),
        pd.DataFrame(POSITION, TIME.rename("Epoch"), NAMES).to_xarray(),
        xr.Dataset({"pos_gse": (("time", "n"), POSITION * 1000, {"units": "m"})}, {"time": TIME}),
        xr.Dataset({"position": (("n", "time"), POSITION.T, {"frame": "GSE"})}, {"time": TIME}),
        Coords(POSITION, "GSE", "car", ["km"] * 3, TICKS, use_irbem=True),
        Coords(POSITION / 6371.2, "GSE", "car", None, TICKS, use_irbem=True),
        Coords(POSITION / 6378.137, "GSE", "car", None, TICKS, use_irbem=False),
        Coords([[7000, 0, 0], [8000, 0, 90]], "GSE", "sph", ["km", "deg", "deg"], TICKS, False),
    ],
)
def test_every_container_gives_the_same_orbit(source):
    orbit = peo.sample_orbit(source)
    assert orbit.frame == "GSE"
    assert list(orbit.time) == list(TIME)
    np.testing.assert_allclose(orbit.position_km, POSITION, atol=1e-6)


def test_geodetic_coords_match_irbem():
    coords = Coords([[450, 50, 10], [800, -70, 200]], "GDZ", "sph", ticks=TICKS, use_irbem=True)
    expected = coords.convert("GEO", "car").data * 6371.2
    np.testing.assert_allclose(peo.Ephemeris.from_coords(coords).position_km, expected, atol=0.01)


def test_the_caller_s_arrays_are_left_alone():
    position = np.array([[7000.0, 0, 0], [1, 0, 0]])
    assert list(peo.Ephemeris(TIME, position).located) == [True, False]
    assert position[1, 0] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], POSITION), "origin and unit"),
        ((["01/02/2021"] * 2, POSITION), "not a date"),
        ((TIME, POSITION.T), r"shape \(2, 3\)"),
        ((TIME, POSITION, "HEE"), "GEO, GEI"),
        ((TIME[:0], POSITION[:0]), "no samples"),
        ((TIME, POSITION * np.nan), "no sample has a usable position"),
    ],
)
def test_bad_arrays_name_the_cause(arguments, message):
    with pytest.raises(peo.InputError, match=message):
        peo.Ephemeris(*arguments)


@pytest.mark.parametrize(
    ("span", "message"),
    [
        (("2000-01-01", "2030-01-01", "1ms"), "limit of 20,000,000"),
        (("2021-01-02", "2021-01-01"), "must be later"),
        (("2021-01-01", None, "0s"), "positive duration"),
        (("3021-01-01",), "not between"),
    ],
)
def test_bad_spans_are_refused(span, message):
    with pytest.raises(peo.InputError, match=message):
        peo.sample_orbit("iss", *span)


@given(st.floats(200, 2000), st.floats(0, 300_000), st.floats(0, 180))
def test_elements_reach_their_perigee_and_apogee(perigee, rise, inclination):
    for anomaly, altitude in ((0, perigee), (180, perigee + rise)):
        orbit = peo.Elements(perigee, perigee + rise, inclination, mean_anomaly_deg=anomaly)
        radius = np.linalg.norm(orbit.at("2021-01-01").position_km)
        assert radius == pytest.approx(6371.2 + altitude, abs=1e-3)


def test_elements_follow_an_integrated_orbit():
    seconds, gm = np.arange(0, 20_000, 500), 398_600.4418
    orbit = peo.Elements(50_000, 200_000, 30).at(np.datetime64("2021") + seconds.astype("m8[s]"))
    low, high = 56_371.2, 206_371.2
    speed = np.sqrt(2 * gm * high / (low * (low + high)))
    state = [low, 0, 0, 0, speed * np.sqrt(3) / 2, speed / 2]

    def motion(_, y):
        return [*y[3:], *(-gm * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    truth = solve_ivp(motion, (0, 20_000), state, t_eval=seconds, rtol=1e-10).y[:3].T
    np.testing.assert_allclose(orbit.position_km, truth, atol=2)  # J2 moves it a kilometre


@pytest.mark.parametrize(("preset", "degrees_a_day"), [("sun-synchronous", 0.9856), ("iss", -4.96)])
def test_j2_turns_the_node(preset, degrees_a_day):
    orbit = peo.sample_orbit(preset, "2021-01-21", "2021-01-21T00:02")
    normal = np.cross(*orbit.position_km)
    assert np.degrees(np.arctan2(normal[0], -normal[1])) / 20 == pytest.approx(degrees_a_day, 0.01)


def test_molniya_keeps_its_apogee_in_the_north():
    position = peo.sample_orbit("molniya", "2030-01-01").position_km
    radius = np.linalg.norm(position, axis=1)
    assert np.degrees(np.arcsin(position[:, 2] / radius))[radius.argmax()] == pytest.approx(
        63.4, abs=0.2
    )


@pytest.mark.parametrize("preset", ["iss", "molniya"])
def test_a_table_is_interpolated_but_never_across_a_gap(preset):
    fine, coarse = (peo.sample_orbit(preset, step=step) for step in ("20s", "2min"))
    kept = np.r_[0:100, 500:720]
    found = peo.Ephemeris(coarse.time[kept], coarse.position_km[kept], "GEI").at(fine.time)
    expected = (fine.time <= coarse.time[99]) | (fine.time >= coarse.time[500])
    np.testing.assert_array_equal(found.located, expected & (fine.time <= coarse.time[-1]))
    assert np.nanmax(np.abs(found.position_km - fine.position_km)) < 0.1


@pytest.mark.parametrize(("step", "outcome"), [(None, "cut to that"), (60, "have no position")])
def test_a_table_that_falls_short_of_the_span_says_so(step, outcome):
    day = peo.sample_orbit("gps")
    assert len(peo.sample_orbit(day, "2021-01-01", "2021-01-02", step)) == 1440
    with pytest.warns(peo.DataWarning, match=f"runs only from .*{outcome}"):
        peo.sample_orbit(day, "2021-01-01", "2021-01-08", step)
