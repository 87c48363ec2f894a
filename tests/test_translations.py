"""Every language says all that English says. Hassfest's rules for texts are in test_hassfest.py."""

import json
import re
from collections import defaultdict

import pytest
from homeassistant.helpers.translation import async_translate_state

from custom_components.wattwhen.const import DOMAIN
from tests.integration.home import Home, cheap
from tests.test_hassfest import INTEGRATION, ROOT, leaves, read

LANGUAGES = sorted({path.stem for path in INTEGRATION.glob("translations/*.json")} - {"en"})
CARD_WORDS = ROOT / "card" / "src" / "words"
PLACEHOLDER = re.compile(r"{\w+}")
every_language = pytest.mark.parametrize("language", LANGUAGES)


def texts(language):
    return {".".join(keys): text for keys, text in leaves(read(f"translations/{language}.json"))}


def pairs(language):
    english = texts("en")
    return [(key, english[key], text) for key, text in texts(language).items() if key in english]


def phrases(text):
    """Every four words in a row. Fewer can be the same in two languages."""
    words = re.findall(r"\w+", PLACEHOLDER.sub("", text).lower())
    return set(zip(words, words[1:], words[2:], words[3:], strict=False))


def test_the_integration_and_the_card_have_the_same_languages():
    assert {"en", *LANGUAGES} == {path.stem for path in CARD_WORDS.glob("*.json")}


@every_language
def test_a_language_has_exactly_the_english_keys(language):
    assert texts(language).keys() == texts("en").keys()


@pytest.mark.parametrize("language", ["en", *LANGUAGES])
def test_no_text_is_empty(language):
    assert [key for key, text in texts(language).items() if not text.strip()] == []


@every_language
def test_placeholders_and_markdown_are_kept(language):
    marks = re.compile(rf"{PLACEHOLDER.pattern}|\*\*|`|\]\(|\n")
    for key, english, text in pairs(language):
        assert sorted(marks.findall(text)) == sorted(marks.findall(english)), key


@every_language
def test_no_sentence_is_left_in_english(language):
    for key, english, text in pairs(language):
        assert phrases(text) & phrases(english) <= phrases("Home Connect, Miele, SmartThings"), key


@every_language
def test_texts_that_stand_together_can_be_told_apart(language):
    # Two equal choices in a list, or two equal entities on a device, would leave people guessing.
    meanings = defaultdict(set)
    for key, english, text in pairs(language):
        if group := re.fullmatch(
            r"(entity\.\w+)\.\w+\.name|(.+\.(?:\w*options|state|data))\.\w+", key
        ):
            meanings[group[1] or group[2], text].add(english)
    assert meanings
    assert {where: each for where, each in meanings.items() if len(each) > 1} == {}


@every_language
def test_the_card_and_the_entities_use_the_same_words(language):
    card = json.loads((CARD_WORDS / f"{language}.json").read_text(encoding="utf-8"))
    ours = texts(language)
    modes = ("serve_house", "hold", "charge", "export")
    same = {
        "loaded": "entity.switch.load_ready.name",
        "started": "entity.button.started.name",
        "cost_or_climate": "entity.number.cost_or_climate.name",
        "ready_by": "entity.sensor.run_state.state_attributes.ready_by.name",
        **{f"mode_{mode}": f"entity.sensor.planned_mode.state.{mode}" for mode in modes},
    }
    for word, key in same.items():
        assert ours[key].lower() == card[word].lower(), key


@pytest.mark.usefixtures("enable_custom_integrations")
async def test_a_swedish_home_gets_swedish_entities(hass, freezer):
    await hass.config.async_update(language="sv", currency="SEK", time_zone="Europe/Stockholm")
    freezer.move_to("2026-01-12 09:00+01:00")
    home = Home(hass, freezer)
    await home.set_up_on_sensor(cheap((13, 17)))
    await home.add_appliance("Diskmaskin")

    start = "sensor.diskmaskin_rekommenderad_start"
    assert home.attribute(start, "friendly_name") == "Diskmaskin Rekommenderad start"
    state = home.state("sensor.diskmaskin_driftstatus")
    word = async_translate_state(hass, state, "sensor", DOMAIN, "run_state", None)
    assert word == "Inplanerad"
