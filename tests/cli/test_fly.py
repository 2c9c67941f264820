import pandas as pd
import pytest
import xarray as xr

import pysat_elfin_omni as peo
from pysat_elfin_omni.cli import main
from tests.orbits.samples import oem, tle


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_demo_needs_no_input_and_no_pysat(python, tmp_path):
    done = python(
        "import sys\nfrom pysat_elfin_omni.cli import main\n"
        "assert main(['demo']) == 0 and 'pysat' not in sys.modules"
    )
    assert "Coverage" in done.stdout
    assert (tmp_path / "elfin-omni-demo.png").read_bytes().startswith(b"\x89PNG")


def test_the_command_gives_what_the_function_gives():
    options = "--elements 500 9000 63 --start 2021-02-01 --step 5min --energy 100 300"
    assert (
        main(["fly", *options.split(), "--index", "ae_star", "--mlt-modulation", "-o", "f.nc"]) == 0
    )
    orbit = peo.sample_orbit(peo.Elements(500, 9000, 63, epoch="2021-02-01"), step=300)
    expected = peo.fly(orbit, [100, 300], index="ae_star", mlt_modulation=True)
    xr.testing.assert_equal(xr.load_dataset("f.nc"), expected)


def test_a_real_tle_with_real_activity(real, capsys):
    span = ["--start", "2013-08-05", "--stop", "2013-08-12", "-o", "f.nc", "--plot", "f.png"]
    files = [real / "orbits/rbsp_20130805.tle", "--activity", real / "indices/omni2_xkfmubCupo.lst"]
    assert main(["fly", *map(str, files), "--satellite", "RBSP A", *span]) == 0
    flight = xr.load_dataset("f.nc")
    assert flight.sizes["time"] == 7 * 1440
    assert flight.ae_star_star.notnull().all()
    assert capsys.readouterr().err == ""


def test_a_real_hourly_oem_warns_twice(real, capsys):
    path = str(real / "orbits/ISS.resampled.truncated.txt")
    assert main(["fly", path, "--activity", "active", "-o", "f.csv"]) == 0
    out, err = capsys.readouterr()
    assert "Low-orbit warning" in out
    assert "fewer than 30 samples an orbit" in err
    assert len(pd.read_csv("f.csv", comment="#")) == 25


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,x,y,z\n2021-01-01,7000,0,0\n", "", "--frame"),
        ("time,x,y,z\n2021-01-01,2,0,0\n", "--frame GEO", "--units re"),
        (oem(0, centre="MOON"), "", "MOON"),
        (tle(), "--satellite HUBBLE", "no satellite"),
        (tle().replace("97.4", "98.4"), "", "checksum"),
        ("", "", "empty"),
        (tle(), "--stop 2060-01-01 --step 1s", "limit"),
        (tle(), "--start tomorrow", "not a date"),
        (tle(), "--activity stormy", "neither a file nor a level"),
        (tle(), "--energy 0.5", "keV"),
        (tle(), "--kp 3", "t89"),
        (tle(), "--plot missing/f.png", "does not exist"),
        (tle(), "-o orbit.csv", "also an input"),
    ],
)
def test_bad_input_gives_one_message_and_no_output(text, options, message, saved, tmp_path, capsys):
    saved(text, "orbit.csv")
    assert main(["fly", "orbit.csv", "-o", "f.nc", "--plot", "f.png", *options.split()]) == 1
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert message in err
    assert [path.name for path in tmp_path.iterdir()] == ["orbit.csv"]


def test_a_failed_picture_takes_the_data_file_with_it(monkeypatch, tmp_path):
    def full_disk(*_, **__):
        raise OSError("No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full_disk)
    assert main(["fly", "iss", "-o", "f.nc", "--plot", "f.png"]) == 1
    assert list(tmp_path.iterdir()) == []
