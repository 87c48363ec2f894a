"""Prints the card's size, and how long it takes to draw. The exit status is 1 past a limit."""

import gzip
import sys
from statistics import median

from demo import clicks, scenes
from demo.api import Api
from demo.browser import PHONE, ROOT, chromium, run_demo, visit
from demo.household import add_device, set_up_prices

from .speed.row import Row

BUNDLE = ROOT / "custom_components" / "wattwhen" / "frontend" / "wattwhen-card.js"
MOST_BYTES = 60_000
MOST_MILLISECONDS = 100
DRAWINGS = 21
DEVICES = 10
# Makes a card, and hands it the plan. The clock stops once the browser has laid it out.
DRAW = """async (shown) => {
    const card = document.createElement("wattwhen-card");
    card.hass = shown.hass;
    shown.before(card);
    await card.updateComplete;
    card.plan.stop();
    const view = structuredClone(shown.plan.view);
    const began = performance.now();
    card.plan.show(view);
    await card.updateComplete;
    card.getBoundingClientRect();
    const took = performance.now() - began;
    const rows = card.shadowRoot.querySelectorAll(".lane").length;
    card.remove();
    await new Promise(requestAnimationFrame);
    return [took, rows];
}"""


async def furnish(api: Api) -> None:
    """Set up eight appliances, a battery and a car."""
    entry = await set_up_prices(api, fee=0.45)
    for kind in ("battery", "car"):
        level = {"name": kind.title(), "level_sensor": f"sensor.demo_{kind}_level"}
        await add_device(api, entry, kind, level)
    await scenes.add_appliances(api, entry, dict(list(scenes.TEN_APPLIANCES.items())[:8]))


def drawing_milliseconds() -> list[float]:
    """Return the time of each drawing, in a real Home Assistant at a phone's width."""
    with chromium() as browser, run_demo("--empty", clock=scenes.USUAL_DAY) as demo:
        demo.ask(furnish)
        with visit(browser, demo, "/wattwhen", viewport=PHONE) as page:
            drawn = [clicks.card(page).evaluate(DRAW) for _ in range(DRAWINGS)]
    assert {rows for _, rows in drawn} == {DEVICES}
    return [took for took, _ in drawn]


def main() -> int:
    """Measure both, and print the table."""
    size, times = len(gzip.compress(BUNDLE.read_bytes())), drawing_milliseconds()
    rows = [
        Row(
            "The bundle, gzipped",
            f"{size / 1000:.1f} kB",
            f"Under {MOST_BYTES // 1000} kB",
            size < MOST_BYTES,
        ),
        Row(
            f"Drawing {DEVICES} devices, median of {DRAWINGS}",
            f"{median(times):.0f} ms (at most {max(times):.0f})",
            f"Under {MOST_MILLISECONDS} ms",
            median(times) < MOST_MILLISECONDS,
        ),
    ]
    print("| Work | Measured | Target | |\n| --- | --- | --- | --- |", *rows, sep="\n")
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
