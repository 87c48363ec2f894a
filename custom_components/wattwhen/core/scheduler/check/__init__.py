"""The check that every plan passes before anyone sees it.

It reads only the problem and the plan, and shares no code with the model, so that one mistake
cannot hide in both.

Naming a miss in `unmet` is needed, but is not enough. The plan names only what the search
conceded. The check then looks for a simple way to avoid the miss, and fails the plan if it finds
one.
"""
