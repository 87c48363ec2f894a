"""Prints the figures of docs/performance.md. The exit status is 1 if one is past its limit."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

# Imported by name, so that the processes that measure memory begin with none of this loaded.
PARTS = {
    "emhass": ("against_emhass", "rows"),
    "emhass-ordinary": ("against_emhass", "ordinary_rows"),
    "literal": ("against_literal", "rows"),
    "large": ("growth", "large_home_rows"),
    "tenfold": ("growth", "tenfold_rows"),
    "release": ("against_release", "rows"),
    "ordinary": ("ordinary", "time_rows"),
    "cost": ("ordinary", "cost_rows"),
    "replans": ("ordinary", "replan_rows"),
    "steps": ("peak_steps", "rows"),
    "switched": ("switched", "rows"),
    "host": ("host", "rows"),
}


def main() -> int:
    """Run the parts that were asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[3] / "shared")
    arguments = parser.parse_args()
    if not (arguments.shared / "data").is_dir():
        print(f"Skipped: the real data is not in {arguments.shared}.")
        return 0
    print("| Work | Measured | Target | |\n| --- | --- | --- | --- |")
    met = True
    for name in arguments.only:
        module, function = PARTS[name]
        for row in getattr(import_module(f".{module}", __package__), function)(arguments.shared):
            print(row, flush=True)
            met &= row.met
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
