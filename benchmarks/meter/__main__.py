"""Runs the real integration for weeks against simulated devices, and prints the metered bills."""

import argparse
import importlib
import sys
from pathlib import Path

from .revisions import CACHE, WORKING_TREE, committed

# Each is a module with `report(args, revisions)`.
PARTS = ("batteries", "cars", "control", "rounds", "tariffs")

parser = argparse.ArgumentParser(
    description=__doc__,
    epilog=f"A commit's results are kept in {CACHE}. Delete them when the simulation changes.",
)
parser.add_argument("--only", choices=PARTS)
parser.add_argument("--weeks", choices=("tuning", "held-out", "all"), default="all")
parser.add_argument("--of", metavar="REV", help="the commit to run, if not the working tree")
parser.add_argument("--against", metavar="REV", help="a commit to run beside it")
parser.add_argument("--data", type=Path, default=Path(__file__).parents[3] / "shared/data")
args = parser.parse_args()
if not args.data.is_dir():
    print(f"Skipped: the real data is not in {args.data}.")
    sys.exit(0)
args.data = args.data.resolve()
revisions = [committed(args.of) if args.of else WORKING_TREE]
if args.against:
    revisions.append(committed(args.against))
for name in [args.only] if args.only else PARTS:
    importlib.import_module(f"{__package__}.{name}").report(args, revisions)
