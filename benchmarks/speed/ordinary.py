"""Ordinary homes: their time beside the household's, their cost, and planning them again."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median, quantiles

from wattwhen.plan import Plan
from wattwhen.problem import Problem
from wattwhen.scheduler import WarmStart, solve
from wattwhen.scheduler.inputs.weights import weigh
from wattwhen.scheduler.kinds.battery.limits import final_weight

from .against_release import RELEASE, household_timer
from .homes import as_in_the_integration, ordinary_home, traits_of
from .problems import household, more_appliances, slow_homes
from .row import Row
from .timing import NEAR_ENOUGH, gap_in_money, timed

HOMES = 200
# A long solve may take this many seconds.
LONG = 15.0
# No gap says how good the orders are, so each of this many homes gets a long solve.
SAMPLE_WITH_ORDERS = 40


def time_rows(shared: Path) -> Iterator[Row]:
    """Time each home between two solves of the household, so that a busy moment slows both."""
    homes, slow = _homes(shared), slow_homes(shared)
    solve(household(shared))
    with household_timer(shared) as usual:
        for work, problems in (
            (f"{HOMES} ordinary homes", homes),
            ("The same with an inverter", _with_inverters(homes)),
            ("The slow files", slow),
        ):
            yield from _spread(work, problems, usual)
        ratio = median(_ratio(more_appliances(shared), usual)[0] for _ in range(3))
        work = f"30 appliances behind 7 kW, against {RELEASE}'s household"
        yield Row(work, f"{ratio:.1f}×", "at most 20×", ratio <= 20)


def _spread(work: str, problems: dict[str, Problem], usual: Callable[[], float]) -> Iterator[Row]:
    found = {name: _ratio(problem, usual) for name, problem in problems.items()}
    ratios, seconds, plans = zip(*found.values(), strict=True)
    middle, high = median(ratios), quantiles(ratios, n=20, method="inclusive")[-1]
    measured = (
        f"{middle:.1f}× {RELEASE}'s household ({median(seconds) * 1000:.0f} ms); 95th percentile "
        f"{high:.1f}×; {sum(plan.status == 'optimal' for plan in plans)} proven optimal"
    )
    yield Row(f"{work}: median", measured, "at most 10×", middle <= 10)
    for name in sorted(found, key=lambda name: -found[name][0])[:3]:
        ratio, taken, _ = found[name]
        measured = f"{ratio:.1f}× ({taken * 1000:.0f} ms): {', '.join(traits_of(problems[name]))}"
        yield Row(f"Among the slowest: {name}", measured, "at most 40×", ratio <= 40)


def _ratio(problem: Problem, usual: Callable[[], float]) -> tuple[float, float, Plan]:
    before, (seconds, plan), after = usual(), timed(problem), usual()
    return 2 * seconds / (before + after), seconds, plan


def cost_rows(shared: Path) -> Iterator[Row]:
    """Compare with a long solve, wherever the gap does not prove that none is needed."""
    homes, slow = _homes(shared), slow_homes(shared)
    sample = dict(list(homes.items())[:SAMPLE_WITH_ORDERS]) | slow
    for work, problems in (
        ("Ordinary homes and the slow files", homes | slow),
        ("With an inverter's orders", _with_inverters(sample)),
    ):
        losses = {}
        for name, problem in problems.items():
            plan = solve(problem)
            if plan.searched_objective is not None or gap_in_money(problem, plan) > NEAR_ENOUGH:
                long = solve(problem, thorough=True, time_limit=LONG)
                losses[name] = _money(problem, plan) - _money(problem, long)
        worst = max(losses, key=losses.__getitem__)
        measured = (
            f"{len(problems) - len(losses)} proven within {NEAR_ENOUGH} EUR; of {len(losses)} "
            f"others, {sum(loss > NEAR_ENOUGH for loss in losses.values())} lose more; "
            f"at most {losses[worst]:.3f} EUR, in {worst}"
        )
        met = losses[worst] <= NEAR_ENOUGH
        yield Row(f"{work}, against a long solve", measured, f"at most {NEAR_ENOUGH} EUR", met)


def replan_rows(shared: Path) -> Iterator[Row]:
    """Follow each home's plan for a quarter of an hour, and plan again both cold and warm."""
    ratios, losses, sums = [], [], [0.0, 0.0]
    for seed in range(HOMES):
        home, warm_start = ordinary_home(shared, seed), WarmStart()
        later = home.after(solve(home.problem, warm_start=warm_start))
        (cold, best), (warm, plan) = timed(later), timed(later, warm_start=warm_start)
        ratios.append(warm / cold)
        losses.append(_money(later, plan) - _money(later, best))
        sums = [sums[0] + cold, sums[1] + warm]
    measured = f"{median(ratios):.2f} of a cold one's time; {sums[1] / sums[0]:.2f} in all"
    yield Row("A re-plan a quarter later: median", measured, "at most 0.5", median(ratios) <= 0.5)
    measured = f"{min(losses):+.3f} to {max(losses):+.3f} EUR"
    yield Row("Its cost against the cold one's", measured, "under +0.05", max(losses) < NEAR_ENOUGH)


def _homes(shared: Path) -> dict[str, Problem]:
    homes = (ordinary_home(shared, seed) for seed in range(HOMES))
    return {home.name: home.problem for home in homes}


def _with_inverters(problems: dict[str, Problem]) -> dict[str, Problem]:
    return {name: as_in_the_integration(problem) for name, problem in problems.items()}


def _money(problem: Problem, plan: Plan) -> float:
    """Return the objective in euros, less what an inverter's battery is worth at the end."""
    weights = weigh(problem)
    left = sum(
        final_weight(battery, weights, problem.slots.hours) * flows.stored_kwh[-1]
        for battery, flows in zip(problem.batteries, plan.batteries, strict=True)
    )
    return float(plan.objective - left) / weights.money
