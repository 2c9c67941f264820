import doctest
import importlib
import pkgutil
import runpy
from pathlib import Path

import pytest

import pysat_elfin_omni as peo

ROOT = Path(__file__).parents[1]
PAGES = [p for p in [ROOT / "README.rst", *ROOT.glob("docs/*.rst")] if ">>>" in p.read_text()]


def test_import_is_light_and_writes_nothing(python, tmp_path):
    done = python(
        "import sys, pysat_elfin_omni as peo\n"
        "peo.jomni(100, 2, 800)\n"
        "print([m for m in ('pysat', 'spacepy', 'matplotlib') if m in sys.modules])"
    )
    assert done.stdout == "[]\n"
    assert list((tmp_path / "home").iterdir()) == []


def test_every_public_name_is_in_the_reference():
    reference = (ROOT / "docs/reference.rst").read_text()
    assert [name for name in peo.__all__ if name not in reference] == []
    for module in (peo.inference, peo.fitting):
        assert [name for name in module.__all__ if name not in reference] == []
    assert all(hasattr(peo, name) for name in peo.__all__)


def test_docstring_examples_run():
    names = [m.name for m in pkgutil.walk_packages(peo.__path__, "pysat_elfin_omni.")]
    modules = [importlib.import_module(name) for name in names if not name.endswith("__main__")]
    results = [doctest.testmod(module, extraglobs={"peo": peo}) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual_examples_run(page, tmp_path, monkeypatch, data_dir, server):
    monkeypatch.chdir(tmp_path)
    assert doctest.testfile(str(page), module_relative=False).failed == 0


def test_the_example_script_runs(python):
    assert "molniya" in python((ROOT / "examples/compare_orbits.py").read_text()).stdout


def test_the_download_script_fetches_both_probes(data_dir, server, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["download_archive.py", "2021-08-08", "2021-08-09"])
    runpy.run_path(str(ROOT / "examples/download_archive.py"))
    assert "2 days of probe B" in capsys.readouterr().out
    assert len(list((data_dir / "elfin").rglob("*_state_*.cdf"))) >= 4
