"""What a release offered must keep working. Additions are free.

Each folder here is one release's record, with one fact on each line. A record is never edited.
To write a new release's: `RECORD_RELEASE=0.2.0 pytest tests/released`.
"""

import os
from pathlib import Path

import pytest

from tests.integration.conftest import bare  # noqa: F401

HERE = Path(__file__).parent


@pytest.fixture
def still_offers():
    """Compare today's facts with every release's, or ask `holds` about each recorded one."""

    def compare(subject, facts, holds=None):
        facts = sorted(set(facts))
        if release := os.environ.get("RECORD_RELEASE"):
            (HERE / release).mkdir(exist_ok=True)
            with (HERE / release / f"{subject}.txt").open("x", encoding="utf-8") as file:
                file.writelines(f"{fact}\n" for fact in facts)
        # A value that was null when it was recorded may have any type.
        known = {*facts, *(fact.partition(": ")[0] for fact in facts)}
        holds = holds or known.__contains__
        paths = sorted(HERE.glob(f"*/{subject}.txt"))
        recorded = [line for path in paths for line in path.read_text("utf-8").splitlines()]
        assert recorded, f"No release has a record of {subject}"
        if broken := [fact for fact in recorded if not holds(fact)]:
            pytest.fail("\n  ".join(["Released, but gone or changed:", *broken]), pytrace=False)

    return compare
