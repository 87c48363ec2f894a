from dataclasses import replace

import pytest

from benchmarks.study import fleet, one_day
from wattwhen.problem import Phase


def test_every_fleet_uses_the_papers_energy(shared, monkeypatch):
    read_problem = fleet.read_problem

    def with_fixed_programmes(path):
        # They solve many times as fast, and use the same energy.
        problem = read_problem(path)
        fixed = (
            replace(
                each,
                phases=tuple(
                    Phase(energy_kwh=phase.energy_kwh, minutes=phase.minutes)
                    for phase in each.phases
                ),
            )
            for each in problem.appliances
        )
        return replace(problem, appliances=tuple(fixed))

    monkeypatch.setattr(fleet, "read_problem", with_fixed_programmes)
    monkeypatch.setattr(fleet, "WEIGHTS", (0,))
    monkeypatch.setattr(fleet, "METHODS", {"Non-robust": fleet.METHODS["Non-robust"]})
    monkeypatch.setattr(fleet, "in_parallel", map)
    june = fleet.simulate(shared)
    for load in (june.reference, *june.automated.values()):
        assert load.sum() == pytest.approx(10_000 * 9.9 * 30)
    assert june.saving(june.automated[0, "Bound"])[0] > 0


def test_the_robust_plan_takes_the_dryer_away_from_the_evening_peak(shared, monkeypatch):
    monkeypatch.setattr(one_day, "SPREADS", (120,))
    monkeypatch.setattr(one_day, "GAMMAS", (0, 18))
    day = one_day.simulate(shared)
    assert day.starts(18)["dryer"] < "18:00" < "21:00" < day.starts(0)["dryer"]
    assert day.cases[120, 18].worst_cost < day.cases[120, 0].worst_cost
