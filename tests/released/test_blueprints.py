"""An automation names its blueprint by path, and gives its inputs by name."""

from pathlib import Path

from homeassistant.components.blueprint import BLUEPRINT_SCHEMA, Blueprint
from homeassistant.util.yaml import load_yaml_dict

ROOT = Path(__file__).parents[2]


async def test_paths_and_inputs(hass, still_offers):
    facts = []
    for path in (ROOT / "blueprints").rglob("*.yaml"):
        inputs = Blueprint(load_yaml_dict(path), schema=BLUEPRINT_SCHEMA).inputs
        name = path.relative_to(ROOT).as_posix()
        needed = sorted(key for key, each in inputs.items() if "default" not in each)
        facts.append(f"{name} needs {', '.join(needed)}")
        for key, each in inputs.items():
            default = f", by default {each['default']!r}" if "default" in each else ""
            facts.append(f"{name} takes {key} ({next(iter(each['selector']))}{default})")
    still_offers("blueprints", facts)
