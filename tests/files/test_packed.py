"""Workbooks and gzip files written here are synthetic."""

import datetime as dt
import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

import pysat_elfin_omni as peo

TEXT = b"time,AE\n2021-03-14T01:00,150\n"
ROWS = [
    ["An orbit"],
    [],
    [None, "Date", "Time", "X GSM", "Y GSM", "Z GSM", "Notes"],
    [None, None, "UTC", "Re", "Re", "Re"],
    [None, dt.date(2021, 3, 14), dt.time(1, 0), 1.125, 0, "2", 'a "good"\nrow'],
    [None, dt.date(2021, 3, 14), dt.time(1, 1), 1.25, 0, 2],
]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_known_by_its_content(tmp_path):
    orbit = peo.read_ephemeris(workbook(tmp_path / "orbit.csv", notes=[["Version", 2]], data=ROWS))
    assert list(orbit.time) == list(np.array(["2021-03-14T01:00", "2021-03-14T01:01"], "M8[ns]"))
    np.testing.assert_allclose(orbit.position_km / 6371.2, [[1.125, 0, 2], [1.25, 0, 2]])


def test_a_warning_gives_the_sheet_s_row(tmp_path):
    rows = [[], ["time", "AE"], [dt.datetime(2021, 3, 14, 1), 150], ["#REF!", 160]]
    with pytest.warns(peo.DataWarning, match="line 4"):
        assert list(peo.read_activity(workbook(tmp_path / "ae.xlsx", data=rows))) == [150]


def test_two_sheets_of_data_are_refused(tmp_path):
    with pytest.raises(peo.InputError, match=r"more than one sheet holds data \(a, b\)"):
        peo.read_ephemeris(workbook(tmp_path / "orbit.xlsx", a=ROWS, b=ROWS))


def test_gzip_is_known_by_its_content(tmp_path):
    (tmp_path / "ae.txt").write_bytes(gzip.compress(TEXT) + gzip.compress(b"2021-03-14T02:00,9\n"))
    assert list(peo.read_activity(tmp_path / "ae.txt")) == [150, 9]


def test_a_gzipped_listing_finds_its_legend(tmp_path, saved):
    (tmp_path / "omni.lst.gz").write_bytes(gzip.compress(b"2021 61 4 150\n"))
    saved("1 YEAR I4\n2 DOY I4\n3 Hour I3\n4 AE-index, nT I5\n", "omni.fmt")
    assert list(peo.read_activity(tmp_path / "omni.lst.gz")) == [150]


def test_cut_files_are_refused(tmp_path):
    for whole in (gzip.compress(TEXT), workbook(tmp_path / "book", data=ROWS).read_bytes()):
        (tmp_path / "cut").write_bytes(whole[:-12])
        with pytest.raises(peo.InputError, match="damaged or cut short"):
            peo.read_activity(tmp_path / "cut")


def test_another_zip_archive_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "ae.zip", "w") as archive:
        archive.writestr("ae.csv", TEXT)
    with pytest.raises(peo.InputError, match="Unpack it"):
        peo.read_activity(tmp_path / "ae.zip")


@pytest.mark.parametrize(
    ("limit", "size", "name", "message"),
    [
        ("text.MAX_FILE_BYTES", 10, "gz", "larger than the limit"),
        ("text.MAX_FILE_BYTES", 1000, "gz", "unpacks to more than the limit"),
        ("text.MAX_LINES", 100, "gz", "limit of 100 lines"),
        ("workbook.MAX_UNPACKED_BYTES", 1000, "xlsx", "unpacks to more than the limit"),
        ("workbook.MAX_CELLS", 10, "xlsx", "limit of 10 cells"),
    ],
)
def test_size_limits(limit, size, name, message, tmp_path, monkeypatch):
    (tmp_path / "gz").write_bytes(gzip.compress(TEXT * 100))
    workbook(tmp_path / "xlsx", data=ROWS)
    monkeypatch.setattr(f"pysat_elfin_omni.files.{limit}", size)
    with pytest.raises(peo.InputError, match=message):
        peo.read_activity(tmp_path / name)
