import numpy as np
import pytest

import pysat_elfin_omni as peo


def cells(figure):
    return figure.axes[0].collections[0].get_array()


def test_the_spectrogram_holds_the_flux_and_leaves_gaps_empty(tmp_path):
    flight = peo.fly("gps").isel(time=np.r_[0:20, 700:720])
    flight.attrs["orbit"] = r"$\not{math$"
    drawn = cells(peo.plot_flight(flight, tmp_path / "f.pdf"))
    np.testing.assert_array_equal(np.delete(drawn, 20, axis=1), flight.jomni.T)
    assert drawn[:, 20].mask.all()
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")


def test_a_long_flight_is_binned():
    flight = peo.fly(peo.sample_orbit("gps", step="2s"), 500)
    drawn = cells(peo.plot_flight(flight))
    assert drawn.shape == (1, 3000)
    assert drawn.mean() == pytest.approx(flight.jomni.mean().item(), rel=0.01)


def test_a_single_sample_outside_the_model_still_draws(tmp_path):
    figure = peo.plot_flight(
        peo.fly(peo.Ephemeris("2021-01-01", [42_164, 0, 0])), tmp_path / "f.png"
    )
    assert "No sample" in figure.axes[0].texts[0].get_text()
