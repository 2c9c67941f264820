import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pysat_elfin_omni as peo
from pysat_elfin_omni.plots.style import mark_energies


@pytest.fixture(scope="module")
def iss():
    return peo.fly("iss", [100, 500])


def cells(figure):
    return figure.axes[0].collections[0].get_array()


def heights(band):
    return band.get_paths()[0].vertices[:, 1]


def test_the_spectrogram_holds_the_flux_and_leaves_gaps_empty(tmp_path):
    flight = peo.fly("gps").isel(time=np.r_[0:20, 700:720])
    flight.attrs["orbit"] = r"$\not{math$"
    drawn = cells(peo.plot_flight(flight, tmp_path / "f.pdf"))
    np.testing.assert_array_equal(np.delete(drawn, 20, axis=1), flight.jomni.T)
    assert drawn[:, 20].mask.all()
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")


def test_a_dense_flight_is_binned_and_keeps_its_grey():
    flight = peo.fly(peo.sample_orbit("gps", step="2s"), [100, 500])
    drawn = cells(peo.plot_flight(flight))
    assert drawn.shape == (2, 3000)
    np.testing.assert_allclose(drawn.mean(axis=1), flight.jomni.mean("time"), rtol=0.01)
    assert drawn.mask.mean() == pytest.approx(flight.jomni.isnull().mean().item(), abs=0.002)


def test_a_month_of_low_orbit_shows_means_shares_and_ranges():
    flight = peo.fly(peo.sample_orbit("iss", "2021-03-01", "2021-03-31", step="5min"), [100, 500])
    figure = peo.plot_flight(flight)
    flux, shares, shell = figure.axes[:3]
    assert "Each column is 3 h" in flux.get_title()
    bins = flight.resample(time="3h")
    weights = flight.time.copy(data=np.r_[0.5, np.ones(flight.sizes["time"] - 2), 0.5])
    total, known, whole = (
        (weights * values).resample(time="3h").sum()
        for values in (flight.jomni, flight.jomni[:, 0].notnull().drop_vars("energy"), 1)
    )
    np.testing.assert_allclose(cells(figure), (total / known).T)
    covered = known / whole
    grey = np.unique(heights(shares.collections[-1]).round(3))
    np.testing.assert_allclose(grey, np.unique([*(100 * covered.values).round(3), 100]), atol=2e-3)
    np.testing.assert_allclose(shell.lines[0].get_ydata().ravel(), bins.median().l_shell)
    assert heights(shell.collections[0]).max() == flight.l_shell.max()


def test_orbit_means_are_grey_where_activity_is_missing():
    sme = pd.Series(200.0, pd.date_range("2021-02-20", "2021-03-06", freq="h"), name="SME")
    orbit = peo.sample_orbit("elfin", "2021-03-01", "2021-03-11", step="5min")
    with pytest.warns(peo.DataWarning, match="covers too little"):
        drawn = cells(peo.plot_flight(peo.fly(orbit, [100, 500], sme)))
    assert drawn.shape == (2, 80)
    assert not drawn.mask[:, :40].any()
    assert drawn.mask[:, 41:].all()


def test_one_energy_is_a_line(iss):
    for flight in (iss.sel(energy=500), iss.sel(energy=[500])):
        axes = peo.plot_flight(flight).axes[0]
        np.testing.assert_array_equal(axes.lines[0].get_ydata(), iss.jomni.sel(energy=500))
        assert "500 keV" in axes.get_ylabel()


def test_masked_samples_are_empty_and_the_caveat_goes_with_them(iss):
    lost = (iss.jomni.where(iss.trapping > 0).sum("time") / iss.jomni.sum("time")).max().item()
    assert f"up to {lost:.0%}" in peo.plot_flight(iss).get_supxlabel()
    for kept in (iss.trapping == 0, (iss.trapping == 0) & (iss.jomni > 1e6)):
        figure = peo.plot_flight(iss.where(kept))
        np.testing.assert_array_equal(cells(figure).filled(np.nan), iss.jomni.where(kept).T)
        assert figure.get_supxlabel() == ""


@pytest.mark.parametrize("stray", ["1900-01-01", "2021-11-01"])
def test_a_stray_time_is_left_off_the_axis(stray):
    orbit = peo.sample_orbit("gps")
    time = orbit.time.copy()
    time[5], time[6] = np.datetime64(stray), np.datetime64("NaT", "ns")
    flight = peo.fly(peo.Ephemeris(time, orbit.position_km, orbit.frame))
    with pytest.warns(peo.DataWarning, match=f"1 of 1,440 samples.*{stray}"):
        axes = peo.plot_flight(flight).axes[0]
    assert np.ptp(axes.get_xlim()) == pytest.approx(1)
    assert stray in axes.get_title()


def test_an_empty_panel_gives_its_own_reason(iss):
    def reason(flight):
        return peo.plot_flight(flight).axes[0].texts[0].get_text().splitlines()[1]

    far = peo.fly(peo.Ephemeris("2021-01-01", [42_164, 0, 0]))
    assert reason(far.isel(time=0)).startswith("altitude outside")
    sme = pd.Series(200.0, pd.date_range("2020-12-31 23:00", periods=3, freq="h"), name="SME")
    with pytest.warns(peo.DataWarning, match="covers too little"):
        assert reason(peo.fly("gps", activity=sme)).startswith("activity missing")
    assert reason(iss.where(iss.trapping > 5).sel(energy=100)).startswith("masked")


def test_what_is_not_a_flight_is_refused(iss):
    for wrong, message in (
        (iss.jomni, "whole Dataset"),
        (iss[["jomni"]], "lacks l_shell"),
        (iss.isel(time=[]), "no sample"),
    ):
        with pytest.raises(peo.InputError, match=message):
            peo.plot_flight(wrong)


@pytest.mark.parametrize("energies", [None, np.linspace(600, 900, 7), np.linspace(110, 190, 6)])
def test_any_range_of_energies_has_ticks(energies):
    assert len(peo.plot_flight(peo.fly("gps", energies)).axes[0].get_yticks()) >= 6


@pytest.mark.parametrize("inches", [1.5, 3, 8])
def test_energy_labels_never_touch(inches):
    axes = Figure((inches, 2)).subplots(subplot_kw={"xscale": "log", "xlim": (50, 1800)})
    mark_energies(axes.xaxis)
    axes.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) > inches
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
