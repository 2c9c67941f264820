"""Downloads from the synthetic archive, on loopback."""

import datetime as dt
import shutil
from pathlib import Path

import pysat
import pytest

import pysat_elfin_omni as peo
from tests.loopback import serving

DAYS = [dt.datetime(2021, 8, day) for day in (8, 9, 10, 11)]
FIRST = "ela_l2_epdef_20210808_v01.cdf"
pytestmark = pytest.mark.usefixtures("data_dir")


def epd(tag="l2", **keywords):
    return pysat.Instrument(inst_module=peo.instruments.elfin_epd, tag=tag, inst_id="a", **keywords)


def state(**keywords):
    return pysat.Instrument(inst_module=peo.instruments.elfin_state, inst_id="a", **keywords)


def on_disk(inst):
    return sorted(path.name for path in Path(inst.files.data_path).iterdir())


def fetched(server):
    return [path.rpartition("/")[2] for path in server.requests if path.endswith(".cdf")]


def test_epd_brings_its_state_files_and_serves_both_tags(server):
    epd().download(DAYS[0], DAYS[1])
    assert list(epd("jomni").files.files.index) == DAYS[:2]
    assert list(state().files.files.index) == DAYS[:2]


def test_a_folder_of_the_user_s_own_holds_both(server, tmp_path, data_dir):
    (tmp_path / "own").mkdir()
    inst = epd(data_dir=str(tmp_path / "own"))
    inst.download(DAYS[0], DAYS[0])
    inst.load(date=DAYS[0])
    assert inst["l_shell"].notnull().all()
    assert list(data_dir.iterdir()) == []


def test_a_missing_day_is_reported_and_skipped(server):
    inst = epd()
    with pytest.warns(peo.DataWarning, match="no ela_l2_epdef file for 2021-08-11, 2019-01-01"):
        inst.download(date_array=[DAYS[3], dt.datetime(2019, 1, 1), DAYS[2]])
    assert list(inst.files.files.index) == [DAYS[2]]


def test_a_rerun_fetches_only_what_is_missing_or_damaged(server):
    inst = epd()
    inst.download(DAYS[0], DAYS[1])
    path = Path(inst.files.data_path) / FIRST
    path.write_bytes(path.read_bytes()[:9000])
    server.requests.clear()
    inst.download(DAYS[0], DAYS[2])
    assert fetched(server) == [
        FIRST,
        FIRST.replace("0808", "0810"),
        "ela_l1_state_defn_20210810_v02.cdf",
    ]


def test_the_highest_version_wins(synthetic_archive, tmp_path):
    folder = (
        shutil.copytree(synthetic_archive / "ela/l1", tmp_path / "site/ela/l1") / "state/defn/2021"
    )
    name = "ela_l1_state_defn_20210808_v{}.cdf".format
    with serving(tmp_path / "site") as site:
        inst = state(base_url=site.url.rstrip("/"))
        inst.download(DAYS[0], DAYS[0])
        for version in ("01", "09", "10"):
            shutil.copy(folder / name("02"), folder / name(version))
        assert list(inst.remote_file_list(DAYS[0], DAYS[0])) == [name(10)]
        assert inst.remote_date_range() == [DAYS[0], DAYS[2]]
        inst.download(DAYS[0], DAYS[0])
    assert on_disk(inst) == [name("02"), name(10)]
    assert list(inst.files.files) == [name(10)]


FAULTS = [500, 503, 429, "stall", "error page", "cut", "cut, with no length"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_passing_fault_is_retried(fault, server, synthetic_archive):
    server.faults[FIRST] = [fault]
    inst = epd(timeout=1)
    inst.download(DAYS[0], DAYS[0])
    assert (Path(inst.files.data_path) / FIRST).read_bytes() == next(
        synthetic_archive.rglob(FIRST)
    ).read_bytes()


@pytest.mark.parametrize("fault", [*FAULTS, 403, 404])
def test_a_lasting_fault_keeps_nothing_and_spares_the_other_days(fault, server):
    server.faults[FIRST] = [fault] * 9
    inst = epd(timeout=1, retries=1)
    with pytest.warns(peo.DataWarning, match="2021-08-08"):
        inst.download(DAYS[0], DAYS[1])
    assert on_disk(inst) == [FIRST.replace("0808", "0809")]
    assert fetched(server).count(FIRST) == (1 if fault in (403, 404) else 2)


@pytest.mark.parametrize("fault", [503, "error page"])
def test_an_archive_that_is_down_is_an_error_not_a_missing_day(fault, server):
    server.faults["/2021/"] = [fault] * 9
    with pytest.raises(ConnectionError, match="electron/2021/ failed after 4 tries"):
        epd().download(DAYS[0], DAYS[0])


def test_fluxes_are_kept_when_only_the_state_files_fail(server):
    server.faults["defn/2021/"] = [503] * 9
    inst = epd()
    with pytest.warns(peo.DataWarning, match="state files did not"):
        inst.download(DAYS[0], DAYS[0])
    assert list(inst.files.files) == [FIRST]
