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
NEW_CARD = """async (shown) => {
    window.drawn?.remove();
    const card = window.drawn = document.createElement("wattwhen-card");
    card.hass = shown.hass;
    shown.before(card);
    await card.updateComplete;
    card.plan.stop();
    window.view = structuredClone(shown.plan.view);
    await new Promise((done) => setTimeout(done, 100));
}"""
# Hands the new card its plan, and returns its rows once the browser has painted them.
DRAW = """async () => {
    drawn.plan.show(view);
    await drawn.updateComplete;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return drawn.shadowRoot.querySelectorAll(".lane").length;
}"""


async def furnish(api: Api) -> None:
    """Set up eight appliances, a battery and a car."""
    entry = await set_up_prices(api, fee=0.45)
    for kind in ("battery", "car"):
        level = {"name": kind.title(), "level_sensor": f"sensor.demo_{kind}_level"}
        await add_device(api, entry, kind, level)
    await scenes.add_appliances(api, entry, dict(list(scenes.TEN_APPLIANCES.items())[:8]))


def drawing_milliseconds() -> list[float]:
    """Return the CPU time of the page's thread for each drawing, at a phone's width."""
    with chromium() as browser, run_demo("--empty", clock=scenes.USUAL_DAY) as demo:
        demo.ask(furnish)
        with visit(browser, demo, "/wattwhen", viewport=PHONE) as page:
            shown, tools = clicks.card(page).element_handle(), page.context.new_cdp_session(page)
            tools.send("Performance.enable", {"timeDomain": "threadTicks"})

            def used() -> float:
                metrics = tools.send("Performance.getMetrics")["metrics"]
                return 1000 * next(m["value"] for m in metrics if m["name"] == "TaskDuration")

            times = []
            for _ in range(DRAWINGS):
                shown.evaluate(NEW_CARD)
                before = used()
                assert page.evaluate(DRAW) == DEVICES
                times.append(used() - before)
    return times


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
            f"Drawing {DEVICES} devices, median CPU time of {DRAWINGS}",
            f"{median(times):.0f} ms (at most {max(times):.0f})",
            f"Under {MOST_MILLISECONDS} ms",
            median(times) < MOST_MILLISECONDS,
        ),
    ]
    print("| Work | Measured | Target | |\n| --- | --- | --- | --- |", *rows, sep="\n")
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
