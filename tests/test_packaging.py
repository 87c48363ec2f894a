"""What is handed out: the wheel, the release zip and the lock file."""

import json
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
INTEGRATION = ROOT / "custom_components" / "wattwhen"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())
PROBLEM = {
    "version": 1,
    "start": "2026-01-05T00:00:00+01:00",
    "slot_minutes": 60,
    "import_price": [3, 2, 0.5, 4],
    "appliances": [{"name": "Dishwasher", "phases": [{"energy_kwh": 2, "minutes": 60}]}],
}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def uv(*arguments, cwd):
    return run(sys.executable, "-m", "uv", *arguments, cwd=cwd)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, since setuptools would pack what an earlier build left behind."""
    copy = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "custom_components", copy / "custom_components")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    uv("build", "--python", sys.executable, cwd=copy)
    (built,) = (copy / "dist").glob("*.whl")
    return built


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """The programs of an environment that has the oldest supported Python and the wheel."""
    folder = tmp_path_factory.mktemp("installed")
    uv("venv", "--python", PROJECT["requires-python"].removeprefix(">="), "env", cwd=folder)
    uv("pip", "install", "--python", "env", wheel, cwd=folder)
    return folder / "env" / "bin"


def test_the_wheel_holds_the_core_and_nothing_else(wheel):
    core = INTEGRATION / "core"
    modules = {f"wattwhen/{path.relative_to(core).as_posix()}" for path in core.rglob("*.py")}
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == modules | {"wattwhen/py.typed"}


def test_the_wheel_plans_without_home_assistant(installed, tmp_path):
    assert "homeassistant" not in uv("pip", "list", "--python", installed.parent, cwd=tmp_path)
    (tmp_path / "problem.json").write_text(json.dumps(PROBLEM))

    plan = json.loads(run(installed / "wattwhen", "plan", "problem.json", "--json", cwd=tmp_path))

    assert plan["cost"] == pytest.approx(1)
    assert plan["appliances"][0]["energy_kwh"] == pytest.approx([0, 0, 2, 0])
    assert "Dishwasher" in run(installed / "wattwhen", "plan", "problem.json", cwd=tmp_path)


def test_every_module_imports_on_the_oldest_python(installed, tmp_path):
    script = """
import importlib, pkgutil, wattwhen
for module in pkgutil.walk_packages(wattwhen.__path__, "wattwhen."):
    try:
        if not module.name.endswith("__main__"):
            print(importlib.import_module(module.name).__name__)
    except ModuleNotFoundError as error:
        if error.name != "matplotlib":  # The `plot` extra.
            raise
"""
    assert "wattwhen.scheduler" in run(installed / "python", "-c", script, cwd=tmp_path).split()


def test_the_wheel_and_the_integration_agree():
    assert MANIFEST["version"] == PROJECT["version"]
    # Only the integration's store uses mashumaro.
    shared = {each for each in MANIFEST["requirements"] if not each.startswith("mashumaro")}
    assert shared <= set(PROJECT["dependencies"])


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="the zip is made from a commit")
def test_the_release_zip_is_what_hacs_unpacks(tmp_path):
    name = json.loads((ROOT / "hacs.json").read_text())["filename"]
    run(ROOT / "scripts" / "release-zip", name, cwd=tmp_path)

    with zipfile.ZipFile(tmp_path / name) as archive:
        packed = set(archive.namelist())
    needed = {
        "manifest.json",
        "translations/en.json",
        "frontend/wattwhen-card.js",
        "brand/icon.png",
    }
    assert needed <= packed
    assert not [path for path in packed if "__pycache__" in path]


def test_the_lock_file_works_with_any_registry():
    packages = json.loads((ROOT / "card" / "package-lock.json").read_text())["packages"]
    assert packages
    assert not [name for name, package in packages.items() if "resolved" in package]
