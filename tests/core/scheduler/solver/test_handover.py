"""Pyomo means to HiGHS what it means to its reader, or else it is refused."""

import numpy as np
import pyomo.core as pyo
import pytest

from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.core.scheduler.gaps import FIXED
from custom_components.wattwhen.core.scheduler.solver import highs
from custom_components.wattwhen.core.scheduler.solver.deadline import Deadline
from custom_components.wattwhen.core.scheduler.solver.handover import Handover


@pytest.fixture
def m():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 1))
    model.two = pyo.Param(initialize=2, mutable=True)
    model.both = pyo.Expression(expr=model.x + model.y)
    return model


def best(model, objective):
    """The least that an objective can be."""
    handover = Handover(highs.Solver())
    handover.add(model)
    handover.solver.minimise(handover.linear(objective))
    found, _ = handover.solver.solve_mip(np.empty(0, int), FIXED, np.inf, Deadline())
    return found.objective


@pytest.mark.parametrize(
    ("relation", "least", "most"),
    [
        (lambda m: (m.x + m.y) / 2 <= 3, 0, 6),
        (lambda m: (m.x + m.y) * 2 <= 6, 0, 3),
        (lambda m: -(m.x + m.y + 1) / m.two >= -3, 0, 5),
        (lambda m: m.two * m.x + m.two**2 * m.y == m.two + 2, 1, 2),
        (lambda m: 3 * m.both >= 6, 2, 11),
        (lambda m: pyo.inequality(2, m.x + m.y + 1, 5), 1, 4),
        (lambda m: (m.two, m.both, 2 * m.two), 2, 4),
        (lambda m: (None, m.both, 4), 0, 4),
        (lambda m: (3, m.both, None), 3, 11),
        (lambda m: (m.both, 5), 5, 5),
        (lambda m: pyo.Constraint.Feasible, 0, 11),
    ],
)
def test_any_linear_constraint_holds(m, relation, least, most):
    m.rule = pyo.Constraint(rule=relation)
    assert (best(m, m.x + m.y), -best(m, -m.both)) == pytest.approx((least, most))


@pytest.mark.parametrize(("domain", "most"), [(pyo.Binary, 1), (pyo.Integers, 3), (pyo.Reals, 3.7)])
def test_a_whole_number_is_whole(m, domain, most):
    m.n = pyo.Var(domain=domain)
    m.rule = pyo.Constraint(expr=m.n <= 3.7)
    assert best(m, -m.n) == pytest.approx(-most)


def test_a_fixed_variable_keeps_its_value_and_may_be_a_factor(m):
    m.y.fix(0.5)
    m.rule = pyo.Constraint(expr=m.y * m.x <= 2)
    assert (best(m, m.y), best(m, -m.x)) == pytest.approx((0.5, -4))


@pytest.mark.parametrize(
    ("part", "most"),
    [(lambda m: m.inner.rule[1], 2), (lambda m: m.inner.rule, 10), (lambda m: m.inner, 10)],
)
def test_what_is_deactivated_does_not_hold(m, part, most):
    m.inner = pyo.Block()
    m.inner.rule = pyo.Constraint([1, 2], rule=lambda _, n: m.x <= n)
    part(m).deactivate()
    assert best(m, -m.x) == pytest.approx(-most)


STRANGER = pyo.ConcreteModel()
STRANGER.z = pyo.Var()


@pytest.mark.parametrize(
    ("component", "error"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), "x[*]y is not linear"),
        (lambda m: pyo.Constraint(expr=1 / m.x <= 1), "not linear"),
        (lambda m: pyo.Constraint(expr=m.x**2 <= 1), "not linear"),
        (lambda m: pyo.Constraint(expr=abs(m.x) <= 1), "not linear"),
        (lambda m: pyo.Constraint(expr=2 * STRANGER.z <= 1), "z belongs to no block"),
        (lambda m: pyo.Constraint(expr=pyo.inequality(m.y, m.x, 4)), "bounds of odd are variables"),
        (lambda m: pyo.Objective(expr=m.x), "odd is a Objective"),
        (lambda m: pyo.BooleanVar(), "odd is a BooleanVar"),
        (lambda m: pyo.Var(domain=pyo.RangeSet(0, 10, 5)), "neither real nor integer"),
    ],
)
def test_what_is_not_supported_is_refused(m, component, error):
    m.odd = component(m)
    with pytest.raises(PlanningError, match=error):
        best(m, m.x)


def test_a_variable_that_is_fixed_at_nothing_is_refused(m):
    m.x.fix()
    with pytest.raises(PlanningError, match="x is fixed, but has no value"):
        best(m, m.x)


@pytest.mark.parametrize("option", [{"no_such_option": 1}, {"presolve": "perhaps"}])
def test_an_option_that_the_solver_rejects_is_an_error(m, option, monkeypatch):
    monkeypatch.setattr(highs, "MIP_OPTIONS", option)
    with pytest.raises(PlanningError, match="refused the option"):
        best(m, m.x)


def test_a_failure_of_the_solver_is_not_taken_for_a_time_out(m, monkeypatch):
    monkeypatch.setattr(highs, "MIP_OPTIONS", {"presolve": "off"})
    m.n, m.free = pyo.Var(domain=pyo.Binary), pyo.Var()
    m.rule = pyo.Constraint(expr=m.free + m.x <= m.n)
    with pytest.raises(PlanningError, match="The solver failed: kUnbounded"):
        best(m, m.free)
