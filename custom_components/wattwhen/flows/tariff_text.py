"""Puts a tariff into the household's own words, for a form to show."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..core.tariffs import MONTHS, WEEKDAYS, Fee, PeakRule, Version, When
from ..sources.grid_companies import PriceList
from .home_draft import Answers

# From a translation's key, such as `common.always`, to its text.
type Words = Mapping[str, str]

COMING_VERSIONS_SHOWN = 2


async def async_words(hass: HomeAssistant) -> Words:
    """Return our texts in Home Assistant's language. The frontend cannot word a whole tariff."""
    words: dict[str, str] = {}
    for category in ("common", "selector", "options"):
        words |= await async_get_translations(hass, hass.config.language, category, [DOMAIN])
    return {key.removeprefix(f"component.{DOMAIN}."): text for key, text in words.items()}


def describe_price_list(words: Words, listed: PriceList) -> str:
    """Return Markdown for the terms that apply today, and those that are announced."""
    today = dt_util.now().date()
    present = listed.tariff.on(today)
    coming = [
        version
        for version in listed.tariff.versions
        if version is not present and version.valid_from and version.valid_from > today
    ]
    parts = [f"**{_as_text(listed.name)}**", _version(words, present, listed.currency)]
    for version in coming[:COMING_VERSIONS_SHOWN]:
        parts.append(words["common.from_day"].format(day=version.valid_from))
        parts.append(_version(words, version, listed.currency))
    if listed.valid_until:
        parts.append(words["common.published_until"].format(day=listed.valid_until))
    if listed.left_out:
        rules = (words.get(f"selector.left_out.options.{key}", key) for key in listed.left_out)
        parts += [words["common.left_out"], "\n".join(f"- {rule}" for rule in rules)]
    parts.append(words["common.markup_is_left" if listed.has_tax else "common.tax_is_left"])
    return "\n\n".join([*parts, _as_text(listed.credit)])


def describe_change(words: Words, day: date, form: str, answers: Answers) -> str:
    """Return one line for a form's coming change."""
    step = "support_terms" if form == "support" else form

    def shown(answer: object) -> str:
        if isinstance(answer, bool) or answer is None:
            return "✓" if answer else "–"
        return "…" if isinstance(answer, list) else f"{answer}".removesuffix(".0")

    if form == "support":
        # One scheme replaces the other, whose emptied fields say nothing.
        answers = {
            name: answer for name, answer in answers.items() if answer is not None
        } or answers
    changes = (f"{words[f'options.step.{step}.data.{k}']} {shown(v)}" for k, v in answers.items())
    return f"{day}: {', '.join(changes)}"


def _version(words: Words, version: Version, currency: str) -> str:
    lines = []
    for name in dict.fromkeys(fee.name for fee in version.fees):
        label = words.get(f"common.fee_{name}", words["common.fee_grid"])
        fees = [fee for fee in version.fees if fee.name == name]
        for n, fee in enumerate(fees):
            when = _when(words, fee) or (words["common.other_times"] if n else "")
            lines.append(f"- {label}: {_fee(words, fee, currency)}{f', {when}' if when else ''}")
    for rule in version.peaks:
        lines += _peak_rule(words, rule, currency)
    return "\n".join(lines)


def _fee(words: Words, fee: Fee, currency: str) -> str:
    text = f"{round(fee.price, 4):g} {currency}/kWh"
    if fee.spot_share:
        text += " + " + words["common.spot_share"].format(percent=f"{100 * fee.spot_share:g}")
    return text


def _peak_rule(words: Words, rule: PeakRule, currency: str) -> Iterator[str]:
    kind = "highest" if rule.count == 1 else "nth_highest" if rule.nth_highest else "mean"
    about = [words[f"common.peak_{kind}"].format(count=rule.count, minutes=rule.mean_minutes)]
    if rule.one_per_day and rule.count > 1:
        about.append(words["common.one_per_day"])
    if rule.months:
        about.append(_ranges(words, "fee_months", rule.months, MONTHS))
    yield f"- {', '.join(about)}:"
    for from_kw, fee in rule.steps:
        yield f"  - ≥ {from_kw:g} kW: {round(fee, 2):g} {currency}"
    if not rule.steps:
        above = f" (> {rule.free_kw:g} kW)" if rule.free_kw else ""
        yield f"  - {round(rule.price_per_kw, 2):g} {currency}/kW{above}"
    for each in rule.weights:
        when = _when(words, each) or words["common.other_times"]
        yield "  - " + words["common.counts"].format(percent=f"{100 * each.weight:g}", when=when)


def _when(words: Words, when: When) -> str:
    parts = [
        _ranges(words, "fee_months", when.months, MONTHS),
        _ranges(words, "fee_weekdays", when.weekdays, WEEKDAYS),
        f"{when.start:%H:%M}–{when.end:%H:%M}" if when.start != when.end else "",
    ]
    if when.holidays_as_sundays and when.weekdays:
        parts.append(
            words["common.and_holidays" if "sun" in when.weekdays else "common.no_holidays"]
        )
    return ", ".join(filter(None, parts))


def _ranges(words: Words, key: str, chosen: Sequence[str], cycle: Sequence[str]) -> str:
    """Return neighbours as a range, such as November–March, and nothing for the whole cycle."""
    gap = next((n for n, each in enumerate(cycle) if each not in chosen), None)
    if gap is None:
        return ""
    found = []
    for is_chosen, run in groupby([*cycle[gap:], *cycle[:gap]], key=lambda each: each in chosen):
        if is_chosen:
            names = [words[f"selector.{key}.options.{each}"] for each in run]
            found.append("–".join(dict.fromkeys([names[0], names[-1]])))
    return ", ".join(found)


def _as_text(text: str) -> str:
    """Keep what a server sent from being read as Markdown or HTML."""
    return re.sub(r"([\\`*_\[\]<>#|~&])", r"\\\1", " ".join(text.split()))
