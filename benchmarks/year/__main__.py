"""Lives a year in one home, or a part of it. The exit status is 1 if anything is breached."""

import argparse
import logging
import sys
from contextlib import nullcontext
from datetime import date, timedelta
from pathlib import Path

from ..meter.home import simulate
from ..meter.revisions import committed
from .life import live
from .release import RELEASE, live_the_eve
from .world import DAYS, FIRST_DAY, read_world

parser = argparse.ArgumentParser(description=__doc__)
add = parser.add_argument
add("--first-day", type=date.fromisoformat, default=FIRST_DAY, help=f"default: {FIRST_DAY}")
add("--days", type=int, help="default: to the year's end")
add("--seed", type=int, default=1)
add("--troubles", type=float, default=1, help="how many begin on an average day")
add("--trace", type=Path, metavar="FILE", help="write each quarter as a line of JSON")
add("--data", type=Path, default=Path(__file__).parents[3] / "shared/data")
args = parser.parse_args()
left_of_year = DAYS - (args.first_day - FIRST_DAY).days
days = left_of_year if args.days is None else args.days
if not 0 < days <= left_of_year <= DAYS:
    parser.error(f"The year lasts from {FIRST_DAY} to {FIRST_DAY + timedelta(days=DAYS - 1)}.")
if not args.data.is_dir():
    print(f"Skipped: the real data is not in {args.data}.")
    sys.exit(0)

# Home Assistant's test plugin logs to the terminal. Errors are printed as breaches.
logging.getLogger().handlers.clear()
world = read_world(args.data, args.first_day, days, args.seed)
left = committed(RELEASE).run(live_the_eve, world, keep=False)
with args.trace.open("w") if args.trace else nullcontext() as trace:
    scene = simulate(lambda: live(world, left, troubles_a_day=args.troubles, trace=trace))
print(f"\n{days} of {DAYS} days, from {args.first_day}. Breaches: {len(scene.breaches)}.")
print(", ".join(f"{name}: {count:.0f}" for name, count in sorted(scene.counts.items())))
sys.exit(bool(scene.breaches))
