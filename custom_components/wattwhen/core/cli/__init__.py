"""The `wattwhen` command. Each subcommand imports its heavy parts only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from ..errors import BadInputError, PlanningError
from . import backtest, cycles, plan, sensitivity, tradeoffs

COMMANDS = (plan, tradeoffs, cycles, backtest, sensitivity)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. The status is 0 for a result, 2 for bad input and 1 for a failure."""
    parser = argparse.ArgumentParser(
        prog="wattwhen", description="Plan a home's appliances, battery and car."
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_command(subparsers)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console's code page may lack a letter of a name, or the ₂ of CO₂.
        sys.stdout.reconfigure(errors="replace")
    try:
        status = arguments.run(arguments)
        sys.stdout.flush()
    except (BadInputError, PlanningError) as error:
        print(f"wattwhen: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return int(status or 0)
