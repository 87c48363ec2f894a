"""The rules of hassfest and HACS that are easy to break. The real checks run only on GitHub."""

import ast
import json
import re
import struct
import sys
import tomllib
from importlib.metadata import requires
from pathlib import Path
from string import Formatter

import pytest
from homeassistant.const import Platform
from homeassistant.helpers.selector import TargetSelector, validate_selector
from homeassistant.util.yaml import load_yaml_dict

ROOT = Path(__file__).parents[1]
INTEGRATION = ROOT / "custom_components" / "wattwhen"
KEY = re.compile(r"[a-z0-9]+([_-][a-z0-9]+)*")
STEP_KEYS = {"title", "description", "data", "data_description", "sections", "submit"}
MENU_KEYS = {"menu_options", "menu_option_descriptions"}
ALWAYS_THERE = {*Platform, "panel_custom"}


def read(name):
    return json.loads((INTEGRATION / name).read_text(encoding="utf-8"))


def leaves(tree, path=()):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), value


def test_the_manifest_is_whole_and_in_order():
    manifest = read("manifest.json")
    assert list(manifest) == ["domain", "name", *sorted(manifest.keys() - {"domain", "name"})]
    assert manifest["domain"] == INTEGRATION.name
    assert {"codeowners", "integration_type", "iot_class", "version"} <= manifest.keys()
    assert all(manifest[key].startswith("https://") for key in ("documentation", "issue_tracker"))
    # Other integrations share the environment, so nothing is pinned.
    assert all(re.fullmatch(r"[a-z]+>=[\d.]+", each) for each in manifest["requirements"])


def test_every_integration_that_is_imported_is_declared():
    manifest = read("manifest.json")
    needed, awaited = set(manifest["dependencies"]), set(manifest["after_dependencies"])
    ours = {path.stem for path in INTEGRATION.iterdir()}
    pattern = re.compile(
        r"^from homeassistant\.components(?:\.| import )(\w+(?:, \w+)*)", re.MULTILINE
    )
    sources = (path.read_text(encoding="utf-8") for path in INTEGRATION.rglob("*.py"))
    imported = {
        name
        for source in sources
        for names in pattern.findall(source)
        for name in names.split(", ")
    }
    assert "frontend" in imported
    assert imported <= needed | awaited | ours | ALWAYS_THERE
    assert not needed & awaited


def packages_imported(paths):
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths)
    modules = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Import):
            modules |= {each.name for each in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module)
    return {module.partition(".")[0] for module in modules} - sys.stdlib_module_names


def package_names(requirements):
    names = (re.match(r"[\w-]+", each)[0].lower().replace("-", "_") for each in requirements)
    return {"yaml" if name == "pyyaml" else name for name in names}


def test_every_package_that_the_integration_imports_is_declared():
    used = set(INTEGRATION.rglob("*.py"))
    for folder in ("backtest", "cli", "tables"):
        used -= set((INTEGRATION / "core" / folder).rglob("*.py"))
    # Hassfest forbids listing what Home Assistant itself depends on.
    provided = {"homeassistant"} | package_names(requires("homeassistant"))
    assert packages_imported(used) - provided == package_names(
        read("manifest.json")["requirements"]
    )


def test_every_package_that_the_wheel_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = package_names(project["dependencies"] + project["optional-dependencies"]["plot"])
    # tzdata is never imported: zoneinfo finds it on systems that have no zones of their own.
    assert packages_imported((INTEGRATION / "core").rglob("*.py")) == declared - {"tzdata"}


def test_hacs_finds_what_it_needs():
    hacs = json.loads((ROOT / "hacs.json").read_text())
    assert hacs.keys() == {
        "name",
        "homeassistant",
        "hide_default_branch",
        "zip_release",
        "filename",
    }
    # With releases as zips, HACS cannot install the branch, so it must not offer it.
    assert hacs["hide_default_branch"] is True
    manifests = (ROOT / "custom_components").rglob("manifest.json")
    assert [path.parent for path in manifests] == [INTEGRATION]
    for name, side in (("icon.png", 256), ("icon@2x.png", 512)):
        header = (INTEGRATION / "brand" / name).read_bytes()
        assert struct.unpack(">II", header[16:24]) == (side, side)


@pytest.mark.parametrize("path", sorted(INTEGRATION.glob("translations/*")), ids=lambda p: p.stem)
def test_texts_are_plain(path):
    for keys, text in leaves(read(path)):
        assert all(KEY.fullmatch(key) for key in keys), keys
        assert text == text.strip(), keys
        # No markup, references, addresses, or placeholders that quotes would switch off.
        assert not re.search(r"<[a-z/].*?>|\[%|://|www\.|'{\w+}'", text), keys
        placeholders = [name for _, name, _, _ in Formatter().parse(text) if name is not None]
        assert all(name.isidentifier() for name in placeholders), keys
        if keys[0] == "entity" and keys[3] != "name":
            assert not placeholders, keys


def test_forms_have_the_shape_that_the_frontend_reads():
    strings = read("translations/en.json")
    subentries = strings["config_subentries"].values()
    for flow in subentries:
        assert flow["entry_type"]
        assert flow["initiate_flow"]["user"]
    for flow in (strings["config"], strings["options"], *subentries):
        for name, step in flow["step"].items():
            assert step.keys() <= STEP_KEYS | MENU_KEYS, name
            for part in (step, *step.get("sections", {}).values()):
                assert part.get("data_description", {}).keys() <= part.get("data", {}).keys(), name
    for name, issue in strings["issues"].items():
        assert issue.keys() in ({"title", "description"}, {"title", "fix_flow"}), name


@pytest.mark.parametrize("kind", ["services", "triggers", "conditions"])
def test_actions_triggers_and_conditions_are_described(kind):
    strings = read("translations/en.json")
    described = load_yaml_dict(INTEGRATION / f"{kind}.yaml")
    described = {name: each or {} for name, each in described.items() if not name.startswith(".")}
    assert described.keys() == strings[kind].keys() == read("icons.json")[kind].keys()
    for name, description in described.items():
        words = strings[kind][name]
        assert {"name", "description"} <= words.keys(), name
        assert "device" not in TargetSelector.CONFIG_SCHEMA(description.get("target") or {}), name
        fields = {}
        for key, field in description.get("fields", {}).items():
            fields |= field.get("fields", {key: field})
        assert fields.keys() == words.get("fields", {}).keys(), name
        for key, field in fields.items():
            assert words["fields"][key]["name"], (name, key)
            choices = validate_selector(field["selector"]).get("select", {})
            if "translation_key" in choices:
                assert choices["translation_key"] in strings["selector"], (name, key)


def test_icons_are_named_as_the_frontend_expects():
    for keys, icon in leaves(read("icons.json")):
        assert re.fullmatch(r"mdi:[a-z0-9-]+", icon), keys
