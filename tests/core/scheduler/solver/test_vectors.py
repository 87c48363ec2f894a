"""A rule that is called for all slots at once gives what Pyomo makes of it slot by slot."""

import numpy as np
import pyomo.core as pyo
import pytest

from custom_components.wattwhen.core.scheduler.planner import build_master
from custom_components.wattwhen.core.scheduler.solver.deadline import Deadline
from custom_components.wattwhen.core.scheduler.solver.handover import Handover
from custom_components.wattwhen.core.scheduler.solver.highs import Solver
from custom_components.wattwhen.core.scheduler.solver.vectors import Total, VectorVar, for_each
from tests.core.scheduler.homes import battery, car, home, machine, tank

EVERY_RULE = home(
    [1, -2, 3, 1, 2, 4],
    machine(),
    machine("dryer", after="washer", max_wait_minutes=60),
    battery(retention_per_hour=0.99, min_kwh=1, ramp_cost=0.01),
    car(),
    tank(draw_kw=0.4),
    export_price=(2, 0, 4, 0, 0, 0),
    solar_kw=(0, 0, 3, 1, 0, 0),
    base_load_kw=(1, 1, 1, 1, 9, 1),
    import_limit_kw=8,
    appliance_limit_kw=3,
    no_overlap=(("washer", "dryer"),),
)


def numbers(problem):
    lp = build_master(problem, Deadline()).solver._highs.getLp()
    matrix = lp.a_matrix_
    bounds = lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
    return np.concatenate([*bounds, matrix.start_, matrix.index_, matrix.value_])


def test_the_model_is_the_same_when_pyomo_makes_every_entry(monkeypatch):
    at_once, add = numbers(EVERY_RULE), Handover.add

    def one_by_one(handover, model):
        list(model.component_data_objects((pyo.Var, pyo.Constraint)))
        add(handover, model)

    monkeypatch.setattr(Handover, "add", one_by_one)
    monkeypatch.delattr(Handover, "_rows_at_once")
    assert numbers(EVERY_RULE) == pytest.approx(at_once)


@pytest.mark.parametrize(
    ("change", "most"),
    [
        (lambda m: None, 1 + 3 + 4),
        (lambda m: m.x[3].fix(0), 1 + 4),
        (lambda m: m.x[5].setub(2), 1 + 3 + 2),
        (lambda m: m.low[1].deactivate(), 4 + 3 + 4),
    ],
)
def test_a_change_to_one_entry_counts(change, most):
    m, handover = pyo.ConcreteModel(), Handover(Solver())
    m.x = VectorVar([1, 3, 5], 0, 4)

    @for_each(m, [1, 3, 5])
    def low(m, k):
        return m.x[k] <= k

    change(m)
    handover.add(m)
    handover.solver.minimise(handover.linear(-Total(m.x)))
    assert handover.solver.solve_lp(Deadline()).objective == pytest.approx(-most)
