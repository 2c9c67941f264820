import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysat_elfin_omni as peo


def series(values, step="1h"):
    return pd.Series(values, pd.date_range("2021-01-01", periods=len(values), freq=step), float)


def test_a_real_storm(real):
    ae = peo.read_activity(real / "indices/omni2_2017.dat")
    found = peo.activity_indices(ae, "2017-09-08T12:00")
    assert (found.ae_star.item(), found.ae_star_star.item()) == (257.25, 19_707)


@pytest.mark.parametrize("step", ["1min", "5min", "1h", "3h"])
def test_a_steady_value_stays_on_its_edge_at_any_cadence(step):
    time = pd.date_range("2021-01-05", periods=200, freq="1237ms")
    found = peo.activity_indices(series([100] * 7000, step), time)
    assert set(found.ae_star.values) == {100}
    assert set(found.ae_star_star.values) == {7200}


@given(st.integers(0, 2**16), st.floats(0, 0.3), st.integers(0, 110 * 60))
def test_matches_a_minute_by_minute_mean(seed, gaps, minute):
    rng = np.random.default_rng(seed)
    hourly = np.where(rng.random(100) < gaps, np.nan, rng.uniform(0, 1500, 100))
    minutes = np.concatenate([[np.nan] * 4320, hourly.repeat(60), [np.nan] * 4320])
    time = pd.Timestamp("2021-01-01") + pd.Timedelta(minutes=minute)
    for ae in (series(hourly), series(hourly).dropna()):
        found = peo.activity_indices(ae, time)
        for name, size, factor in (("ae_star", 240, 1), ("ae_star_star", 4320, 72)):
            window = minutes[4320 + minute - size : 4320 + minute]
            known = window[np.isfinite(window)]
            expected = factor * known.mean() if len(known) >= 0.8 * size else np.nan
            assert found[name].item() == pytest.approx(expected, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("fill", [np.nan, 9999, 99999, 999999, -1e31])
def test_fill_is_missing_not_quiet(fill):
    found = peo.activity_indices(series([600] * 80 + [fill] * 4), "2021-01-04T12:00")
    assert np.isnan(found.ae_star.item())
    assert found.ae_star_star.item() == 600 * 72


def test_nothing_is_known_outside_the_series():
    for ae in (series([300] * 100), series([300]), series([])):
        found = peo.activity_indices(ae, ["2020-12-31", "2021-02-01", "NaT"])
        assert found.to_array().isnull().all()


def test_time_zones_and_order_do_not_matter():
    ae = series(np.arange(100))
    local = ae.tz_localize("UTC").tz_convert("Asia/Tokyo")[::-1]
    assert peo.activity_indices(local, "2021-01-04T04:00").ae_star.item() == 73.5


def test_conflicting_records_are_reported():
    with pytest.warns(peo.DataWarning, match="repeated"):
        found = peo.activity_indices(pd.concat([series([1] * 9), series([2] * 9)]), "2021-01-01T08")
    assert found.ae_star.item() == 2


def test_a_series_may_change_its_cadence():
    minutes = series([100] * 5760, "1min")
    hours = series([400] * 24).shift(4, "D")
    found = peo.activity_indices(pd.concat([minutes, hours]), "2021-01-05T02:00")
    assert (found.ae_star.item(), found.ae_star_star.item()) == (250, 7800)


def test_two_distant_records_do_not_cover_the_months_between():
    assert peo.activity_indices(series([50, 50], "150D"), "2021-03-01").to_array().isnull().all()
