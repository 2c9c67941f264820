"""Files written here are synthetic."""

import numpy as np
import pytest

import pysat_elfin_omni as peo

CLEAN = (
    "time,x_gsm_km,y_gsm_km,z_gsm_km\n"
    "2021-03-14T01:00:00,7000.5,-20.25,3.0\n"
    "2021-03-14T01:01:00,7100.5,-21.25,4.0\n"
)
SAME = {
    "clean": CLEAN,
    "windows": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": "# " + CLEAN.replace(",", "   "),
    "blanks and a split stamp": CLEAN.replace(",", " ").replace("T", " "),
    "title": "Orbit of a satellite, café\n\n" + CLEAN + ",,,\n",
    "quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "thousands": CLEAN.replace("7000.5", '"7,000.5"').replace("-2", "\u22122"),
    "zone": CLEAN.replace("T01", "T03").replace(":00,", ":00+02:00,"),
    "month name": CLEAN.replace("2021-03-14T", "14 Mar 2021 "),
    "day first": CLEAN.replace("2021-03-14T", "14/03/2021 "),
    "month first": CLEAN.replace("2021-03-14T", "3/14/2021 ").replace(":00,", ":00 AM,"),
    "spedas": CLEAN.replace("T", "/"),
    "unnamed index": CLEAN.replace("time", ""),
    "spelling": CLEAN.replace("x_gsm_km,y_gsm_km,z_gsm_km", "xGSM [km], yGSM [km], zGSM [km]"),
    "calendar": CLEAN.replace("time", "year,doy,hour,min,sec")
    .replace("-03-14T", ",73,")
    .replace(":", ","),
    "unix": CLEAN.replace("time", "unix_time")
    .replace("2021-03-14T01:00:00", "1615683600")
    .replace("2021-03-14T01:01:00", "1615683660"),
    "velocity first": "time,vx_gsm,vy_gsm,vz_gsm" + CLEAN[4:].replace(":00,", ":00,1,2,3,"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", SAME)
def test_reads_the_same_however_it_was_saved(form, encoding, saved):
    orbit = peo.read_ephemeris(saved(SAME[form], encoding=encoding))
    assert orbit.frame == "GSM"
    assert list(orbit.time) == list(np.array(["2021-03-14T01:00", "2021-03-14T01:01"], "M8[ns]"))
    assert orbit.position_km.tolist() == [[7000.5, -20.25, 3], [7100.5, -21.25, 4]]


def test_keywords_settle_what_the_file_leaves_open(saved):
    path = saved("when,a,b,c\n01/02/2021,2,0,0\n")
    orbit = peo.read_ephemeris(
        path,
        frame="sm",
        units="re",
        columns=list("abc"),
        time_column="when",
        time_format="%d/%m/%Y",
    )
    assert (orbit.frame, orbit.position_km[0, 0]) == ("SM", 12_742.4)
    assert orbit.time[0] == np.datetime64("2021-02-01")


def test_geodetic_columns(saved):
    orbit = peo.read_ephemeris(saved("UTC,Lon (deg),Lat (deg),Alt (m)\n2021-01-01,90,0,500000\n"))
    np.testing.assert_allclose(orbit.position_km, [[0, 6878.137, 0]], atol=1e-9)


@pytest.mark.parametrize(
    "cells", ["oops,1,1", ",,", "1,1,1", "-1e31,-1e31,-1e31", "7000,1", "7,000,7000,1"]
)
def test_a_bad_row_is_flagged_and_the_rest_flies(cells, saved):
    with pytest.warns(peo.DataWarning, match="line 4"):
        orbit = peo.read_ephemeris(saved(f"{CLEAN}2021-03-14T01:02:00,{cells}\n"))
    flight = peo.fly(orbit)
    assert flight["flags"].values[2] == peo.Flag.BAD_POSITION
    assert list(flight.l_shell.notnull()) == [True, True, False]


def test_a_row_with_no_time_is_named(saved):
    with pytest.warns(peo.DataWarning, match="line 4: no readable time"):
        assert len(peo.read_ephemeris(saved(CLEAN + "2021-13-45T00:00,7000,0,0\n"))) == 2


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        (CLEAN.replace("_gsm", ""), {}, "which frame.*--frame"),
        (CLEAN.replace("gsm", "eci"), {}, "which frame"),
        (CLEAN, {"frame": "GEO"}, "given as GEO"),
        (CLEAN, {"units": "m"}, "given as m"),
        (CLEAN, {"satellite": "A"}, "satellite does not apply"),
        (CLEAN, {"start": "2022-01-01"}, "runs from"),
        ("time,x_geo,y_geo,z_geo\n2021-01-01,1.07,0,0\n", {}, "inside the Earth.*--units re"),
        ("time,x_geo,y_geo,z_geo\n2021-01-01,7e6,0,0\n", {}, "--units m"),
        ("time,lat,lon\n2021-01-01,7,0\n", {}, "no x, y and z"),
        ("a,x_geo,y_geo,z_geo\n1,7000,0,0\n", {}, "no time column"),
        ("\x1f\x8b\x08\0\0\0gzip", {}, "not a text file"),
    ],
)
def test_bad_tables_name_the_cause(text, keywords, message, saved):
    with pytest.raises(peo.InputError, match=message) as caught:
        peo.read_ephemeris(saved(text), **keywords)
    assert "input.txt" in str(caught.value)
