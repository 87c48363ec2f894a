"""From a problem to a checked plan. docs/model.md lists each equation with its code.

A module imports only from those below it in this list, so a problem flows one way:

    planner       the steps, in order
    validation    refusal of problems that make no sense
    dispatch      a home battery's orders, picked after the search
    kinds         each kind of device, and their registry
    switching     whole slots for on/off devices, picked before the search
    results       a solution, read back as a plan
    search        rounding, and branch and price
    parts         what the search asks of a kind of device
    columns       programmes' runs, and the pricing that finds new ones
    equations     the meter and all else that devices share
    solver        HiGHS
    inputs        the problem as arrays
    gaps          how near the optimum is near enough

`check` imports none of them.
"""

from .planner import check_plan, solve
from .search.warm_start import WarmStart
from .validation import validate

__all__ = ["WarmStart", "check_plan", "solve", "validate"]
