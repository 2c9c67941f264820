"""Records written here are synthetic, in the layouts that Kyoto describes."""

import numpy as np
import pandas as pd
import pytest

import pysat_elfin_omni as peo

MINUTES = np.arange(100, 160)
HOURS = np.arange(1000, 1024)  # four digits, so that the fields touch


def minute_record(values, hour=4, index="AE", date="210302"):
    fields = "".join(f"{value:6}" for value in [*values, 7777])
    record = f"AEALAOAU    {date}{index[1]}{hour:02}{index} PRVAE/E02 {fields}"
    assert len(record) == 400
    return record + "\n"


def hourly_record(values, index="AE ", year="21", century="20", base=0):
    fields = "".join(f"{value:4}" for value in [*values, 777])
    record = f"{index}{year}03*02  X1{century}{base:4}{fields}"
    assert len(record) == 120
    return record + "\n"


def test_minute_records(saved):
    text = minute_record(MINUTES) + minute_record(-MINUTES, index="AL")
    found = peo.read_activity(saved(text + minute_record([99999] * 60, hour=5)))
    assert found.name == "AE"
    assert found.index.equals(pd.date_range("2021-03-02T04:00", periods=120, freq="min"))
    np.testing.assert_array_equal(found, [*MINUTES, *[np.nan] * 60])


def test_upper_less_lower(saved):
    text = minute_record([99999, *MINUTES[1:]], index="AU", date="890313")
    found = peo.read_activity(saved(text + minute_record([-7] * 60, index="AL", date="890313")))
    assert found.index[0] == pd.Timestamp("1989-03-13T04:00")
    np.testing.assert_array_equal(found, [np.nan, *MINUTES[1:] + 7])


@pytest.mark.parametrize(("year", "century", "full"), [("21", "20", 2021), ("82", "  ", 1982)])
def test_hourly_records_add_their_base(year, century, full, saved):
    found = peo.read_activity(saved(hourly_record([9999, *HOURS[1:]], "AE ", year, century, 2)))
    assert found.index.equals(pd.date_range(f"{full}-03-02", periods=24, freq="h"))
    np.testing.assert_array_equal(found, [np.nan, *HOURS[1:] + 200])


def test_a_cut_record_is_missing_and_named(saved):
    with pytest.warns(peo.DataWarning, match="line 2: not a whole"):
        found = peo.read_activity(saved(minute_record(MINUTES) + minute_record(MINUTES, 5)[:393]))
    assert list(found) == list(MINUTES)


@pytest.mark.parametrize("index", ["DST", "AL "])
def test_other_indices_are_refused(index, saved):
    with pytest.raises(peo.InputError, match=f"holds only {index.strip()}"):
        peo.read_activity(saved(hourly_record([5] * 24, index)))


def test_iaga_2002(saved):
    header = [
        " Format                 IAGA-2002",
        " Source of Data         synthetic",
        " Reported               AE AU AL AO",
        " # The date and time start each AE interval.",
        "DATE       TIME         DOY     AE        AU        AL        AO",
    ]
    rows = [
        f"2021-03-02 04:0{n}:00.000 061     {ae:8.2f}     50.00   -100.00    -25.00\n"
        for n, ae in enumerate([150, 99999, 88888])
    ]
    found = peo.read_activity(saved("".join([*(f"{line:69}|\n" for line in header), *rows])))
    assert found.index.equals(pd.date_range("2021-03-02T04:00", periods=3, freq="min"))
    np.testing.assert_array_equal(found, [150, np.nan, np.nan])
