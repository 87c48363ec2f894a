"""Prints the tables of docs/results.md and docs/backtest.md, and draws their charts."""

import argparse
import sys
from pathlib import Path

from . import paper, resources, savings

ROOT = Path(__file__).parents[2]
# Each prints its tables, and returns its charts by name.
PARTS = {
    "appliances": savings.appliances,
    "battery": savings.battery_home,
    "climate": savings.climate,
    "paper": paper.report,
    "resources": resources.report,
}


def main() -> None:
    """Run the parts that were asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--images", type=Path, default=ROOT / "docs/images")
    args = parser.parse_args()
    if not (args.shared / "data").is_dir():
        print(f"Skipped: the real data is not in {args.shared}.")
        return
    for name in args.only:
        print(f"\n## {name}\n")
        for title, figure in (PARTS[name](args.shared) or {}).items():
            figure.savefig(args.images / f"results-{title}.png")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
