"""Files written here are synthetic."""

import numpy as np
import pandas as pd
import pytest

import pysat_elfin_omni as peo

SUPERMAG = "Rules of the road: cite SME, and give the date and time.\n" + "=" * 40 + "\n"
CLOCK = "<year>\t<month>\t<day>\t<hour>\t<min>\t<sec>"


def omni_row(clock, width, field, value):
    cells = [*clock.split(), *["1"] * width][:width]
    cells[field - 1] = str(value)
    return " ".join(cells) + "\n"


LAYOUTS = {
    "SuperMAG SMU and SML": (
        "SME",
        f"{SUPERMAG}{CLOCK}\t<SML (nT)>\t<SMU (nT)>\n2021\t03\t02\t04\t00\t00\t-100\t50\n"
        "2021\t03\t02\t04\t01\t00\t999999\t999999\n",
    ),
    "GITM": (
        "SME",
        f"{SUPERMAG}{CLOCK}  <SME (nT)>  <SML (nT)>\n".replace("\t", "  ")
        + "2021  03  02  04  00  00  150.00 -9.5\n2021  03  02  04  01  00  999999 -9.5\n",
    ),
    "SuperMAG CSV": ("SME", "Date_UTC,SML,SMU\n2021-03-02 04:00:00,-100,50\n2021-03-02 04:01,,5\n"),
    "1-minute OMNI": (
        "AE",
        omni_row("2021 61 4 0", 46, 38, 150) + omni_row("2021 61 4 1", 46, 38, 99999),
    ),
    "IAGA-2002": (
        "AE",
        " Format IAGA-2002 |\nDATE TIME DOY AE AU AL AO |\n"
        "2021-03-02 04:00:00.000 061 150 1 1 1\n2021-03-02 04:01:00.000 061 99999.00 1 1 1\n",
    ),
    "plain": ("AE or SME", "time,value\n2021-03-02T04:00Z,150\n2021-03-02T05:01+01:00,NaN\n"),
    "no header": ("AE or SME", "2021-03-02 04:00 150\n2021-03-02 04:01 9999\n"),
    "European": ("AE", "Date;Time;AE (nT)\n02.03.2021;04:00;150,0\n02.03.2021;04:01;\n\n;;\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout, saved):
    index, text = LAYOUTS[layout]
    time_format = "%d.%m.%Y %H:%M" if layout == "European" else None
    found = peo.read_activity(saved(text), time_format=time_format)
    assert found.name == index
    assert list(found.index) == list(pd.date_range("2021-03-02T04:00", periods=2, freq="min"))
    np.testing.assert_array_equal(found, [150, np.nan])


def test_a_real_listing_equals_the_yearly_files(real):
    listing = peo.read_activity(real / "indices/omni2_xkfmubCupo.lst")
    yearly = peo.read_activity([real / f"indices/omni2_{year}.dat" for year in (2017, 2018)])
    assert yearly.last_valid_index() == pd.Timestamp("2018-02-28T23:00")
    assert listing[:"2019-03-31"].notna().all()
    pd.testing.assert_series_equal(listing["2017":"2018-02"], yearly.dropna())


def test_real_minute_fill_is_missing(real):
    found = peo.read_activity(real / "indices/omni_min2020_first_rows.asc")
    assert len(found) == 11
    assert found.isna().all()


def test_a_listing_needs_its_legend_or_a_column(saved):
    path = saved("2021 61 4 -12 150\n2021 61 5 -14 160\n", "omni.lst")
    with pytest.raises(peo.InputError, match=r"\.fmt"):
        peo.read_activity(path)
    assert list(peo.read_activity(path, column=5)) == [150, 160]
    saved("1 YEAR I4\n2 DOY I4\n3 Hour I3\n4 Dst-index, nT I6\n5 AE-index, nT I5\n", "omni.fmt")
    assert list(peo.read_activity(path)) == [150, 160]


def test_a_garbled_row_is_missing_and_named(saved):
    with pytest.warns(peo.DataWarning, match="line 3"):
        found = peo.read_activity(saved("time,sme\n2021-01-01,5\n2021-01-02,5o\n"))
    np.testing.assert_array_equal(found, [5, np.nan])


def test_ae_and_sme_are_not_joined(saved):
    paths = [saved(f"time,{name}\n2021-01-01,5\n", name) for name in ("ae", "sme")]
    with pytest.raises(peo.InputError, match="cannot be joined"):
        peo.read_activity(paths)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("time,ae\n", "no rows"),
        ("time,dst\n2021-01-01,-5\n", "no column is named AE"),
        ("<html>Not found</html>", "not an OMNI"),
        ("time,ae\n01/02/2021 00:00,5\n", "line 2.*day-first"),
        ("time;ae\n2021-01-01;1,234\n", "line 2.*thousands"),
        ("time,ae\n1609459200,5\n", "time_format"),
    ],
)
def test_bad_files_name_the_cause(text, message, saved):
    with pytest.raises(peo.InputError, match=f"input.txt.*{message}"):
        peo.read_activity(saved(text))
