"""The manual's links lead somewhere, and it names every key of the files."""

import re
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args

from custom_components.wattwhen.core.plan import Cause, Plan
from custom_components.wattwhen.core.problem import Problem

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def links(page):
    for link in re.findall(r"\]\((?!http)([^)\s]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_leads_somewhere():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_the_readme_lists_every_page():
    assert not set(PAGES[1:]) - {target for target, _ in links(PAGES[0])}


def keys_of(kind):
    if is_dataclass(kind):
        for field in fields(kind):
            if field.metadata.get("in_file", True):
                yield field.name
                yield from keys_of(field.type)
    for part in get_args(kind):
        yield from keys_of(part)


def test_every_key_of_the_files_is_described():
    page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert not {*keys_of(Problem), *keys_of(Plan), *get_args(Cause)} - named
