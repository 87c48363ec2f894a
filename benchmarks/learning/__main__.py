"""Prints every figure in docs/learning.md. Exit status 1 means that a target is missed."""

import argparse
import sys
from pathlib import Path

from . import cycles, habits, programmes

PARTS = {"cycles": cycles, "programmes": programmes, "habits": habits}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=PARTS)
parser.add_argument("--data", type=Path, default=Path(__file__).parents[3] / "shared/data")
args = parser.parse_args()
if not args.data.is_dir():
    print(f"Skipped: the real data is not in {args.data}.")
    sys.exit(0)
missed = []
for name in [args.only] if args.only else PARTS:
    print(f"\n## {name}")
    if not PARTS[name].report(args.data):
        missed.append(name)
sys.exit(f"\nTargets missed: {', '.join(missed)}" if missed else 0)
