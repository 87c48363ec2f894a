"""The paper's MILP, equation by equation, with the departures that docs/model.md lists.

It is the tests' oracle and the benchmark's yardstick, and shares no code with the scheduler.
What the paper lacks, such as solar and a peak charge, is marked "beyond the paper".
"""

import math
from collections import defaultdict
from datetime import timedelta

import highspy
import numpy as np

MINUTE = timedelta(minutes=1)


def series(problem, values, missing=0.0):
    return np.full(len(problem.import_price), missing if values is None else values, dtype=float)


def kwh(problem, kw):
    return series(problem, kw, math.inf) * problem.slot_minutes / 60


def allowed(problem, windows):
    """TP in (9) and (20)."""
    step = problem.slot_minutes * MINUTE
    begins = [problem.start + k * step for k in range(len(problem.import_price))]
    return [
        int(windows is None or any(a <= begin <= b - step for a, b in windows)) for begin in begins
    ]


def weights(problem):
    """(19): C for imports, the credit for exports, and the scale of other money."""
    co2 = series(problem, problem.co2)
    price = series(problem, problem.import_price) + problem.carbon_price * co2 / 1000
    scale, share = abs(price).max() or 1, problem.co2_weight
    climate = share * co2 / (abs(co2).max() or 1)
    sale = (1 - share) * series(problem, problem.export_price) / scale
    bought = (1 - share) * price / scale + climate
    return bought, sale + climate * problem.export_co2_credit, 1 / scale


def deviations(problem, appliance):
    """(23)."""
    c, m = weights(problem)[0], round(appliance.spread_minutes / problem.slot_minutes)
    mean = np.array([c[max(k - m, 0) : k + m + 1].mean() for k in range(len(c))])
    d = np.maximum(mean - c, 0)
    return d * c / mean if c.min() > 0 else d


class Literal:
    """A problem whose programmes are all flexible, each with at most one window."""

    def __init__(self, problem, gamma=0):
        self.problem, self.slots = problem, range(len(problem.import_price))
        self.highs = highspy.Highs()
        self.highs.silent()
        self.must, self.sum = self.highs.addConstr, self.highs.qsum
        self.cost = highspy.highs_linear_expression()
        self.x, self.s, self.p = {}, {}, {}
        for appliance in problem.appliances:
            for j in range(len(appliance.phases)):
                self._phase(appliance, j)
        for appliance in problem.appliances:
            self._order(appliance)
        self._grid([self._battery(battery) for battery in problem.batteries])
        self._budget(gamma)

    def solve(self, gap=0.0, time_limit=math.inf):
        """Return the best objective found, or None if there is none."""
        self.highs.setOptionValue("mip_rel_gap", gap)
        self.highs.setOptionValue("time_limit", float(time_limit))
        self.highs.minimize(self.cost)
        found = self.highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return self.highs.getObjectiveValue() if found else None

    def _reals(self, low=0.0, high=math.inf):
        return [self.highs.addVariable(low, float(h)) for h in series(self.problem, high)]

    def _binaries(self):
        return [self.highs.addBinary() for _ in self.slots]

    def _phase(self, appliance, j):
        phase, step = appliance.phases[j], self.problem.slot_minutes
        key = appliance.name, j
        x, s, p = self._binaries(), self._binaries(), self._reals()
        self.x[key], self.s[key], self.p[key] = x, s, p
        lowest = (phase.min_kw or 0) * step / 60
        highest = phase.energy_kwh if phase.max_kw is None else phase.max_kw * step / 60
        shortest = max(math.floor((phase.min_minutes or phase.minutes) / step), 1)
        longest = math.ceil((phase.max_minutes or phase.minutes) / step)
        preferred = allowed(self.problem, appliance.windows)
        self.must(self.sum(p) == phase.energy_kwh)  # (1)
        self.must(shortest <= self.sum(x) <= longest)  # (4)
        for k in self.slots:
            self.must(lowest * x[k] <= p[k])  # (2)
            self.must(p[k] <= highest * x[k])  # (2)
            self.must(x[k] <= 1 - s[k])  # (6)
            if k:
                self.must(x[k - 1] - x[k] <= s[k])  # (6)
                self.must(s[k - 1] <= s[k])  # (6)
            self.must(x[k] <= preferred[k])  # (9)
        if j:
            before, t = self.s[appliance.name, j - 1], self._binaries()
            for k in self.slots:
                self.must(x[k] <= before[k])  # (5)
                self.must(t[k] == before[k] - (x[k] + s[k]))  # (7)
            least = math.ceil((phase.min_pause_minutes or 0) / step)
            most = max(math.floor((phase.max_pause_minutes or 0) / step), least)
            self.must(least <= self.sum(t) <= most)  # (8)

    def _order(self, appliance):
        if appliance.after is None:
            return
        leader = next(each for each in self.problem.appliances if each.name == appliance.after)
        finished = self.s[leader.name, len(leader.phases) - 1]
        x, s = self.x[appliance.name, 0], self.s[appliance.name, 0]
        for k in self.slots:
            self.must(x[k] <= finished[k])  # (5)
        if appliance.max_wait_minutes is not None:  # Beyond the paper.
            waited = self.sum(finished[k] - x[k] - s[k] for k in self.slots)
            self.must(waited <= appliance.max_wait_minutes // self.problem.slot_minutes)

    def _battery(self, battery):
        problem, hours = self.problem, self.problem.slot_minutes / 60
        top = battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh
        b_s = self._reals(battery.min_kwh, top)  # (10)
        b_c, b_d, x_c, x_d = self._reals(), self._reals(), self._binaries(), self._binaries()
        may_charge = allowed(problem, battery.charge_windows)
        may_discharge = allowed(problem, battery.discharge_windows)
        for k in self.slots:
            self.must(b_c[k] <= battery.charge_kw * hours * may_charge[k] * x_c[k])  # (11, 20)
            self.must(b_d[k] <= battery.discharge_kw * hours * may_discharge[k] * x_d[k])
            self.must(x_c[k] + x_d[k] <= 1)  # (12)
            kept = battery.retention_per_hour**hours * (b_s[k - 1] if k else battery.initial_kwh)
            gained = battery.charge_efficiency * b_c[k] - b_d[k] / battery.discharge_efficiency
            self.must(b_s[k] == kept + gained)  # (14)
        if battery.max_switches_per_day is not None:
            self._switch_limit(battery, x_c, x_d)
        final = battery.initial_kwh if battery.final_kwh is None else battery.final_kwh
        self.must(b_s[-1] >= final)  # (17)
        self._wishes(battery, b_s, b_c, b_d)
        return battery, b_c, b_d

    def _switch_limit(self, battery, x_c, x_d):
        """(13), for a horizon of at most a day."""
        c_t, d_t = self._binaries(), self._binaries()
        for k in self.slots[1:]:
            self.must(x_c[k] - x_c[k - 1] <= c_t[k])
            self.must(x_d[k] - x_d[k - 1] <= d_t[k])
        if battery.last_direction is not None:  # Beyond the paper.
            self.must(x_d[0] <= d_t[0] if battery.last_direction == "charge" else x_c[0] <= c_t[0])
        left = max(battery.max_switches_per_day - battery.switches_used, 0)
        self.must(self.sum(c_t) + self.sum(d_t) <= left)

    def _wishes(self, battery, b_s, b_c, b_d):
        """Beyond the paper: wear, targets and a lowest charging power."""
        problem, hours = self.problem, self.problem.slot_minutes / 60
        self.cost += battery.wear_cost * weights(problem)[2] * self.sum(b_d)
        for target in battery.targets:
            boundary = (target.at - problem.start) // (problem.slot_minutes * MINUTE)
            self.must(b_s[boundary - 1] >= target.kwh)
        if battery.min_charge_kw:
            for k, on in enumerate(self._binaries()):
                self.must(b_c[k] >= battery.min_charge_kw * hours * on)
                self.must(b_c[k] <= battery.charge_kw * hours * on)

    def _grid(self, batteries):
        problem = self.problem
        bought, sold, _ = weights(problem)
        base, limit = kwh(problem, problem.base_load_kw), kwh(problem, problem.appliance_limit_kw)
        imported = self._reals(0, kwh(problem, problem.import_limit_kw))  # (16)
        exported = self._reals(0, kwh(problem, problem.export_limit_kw))  # (16)
        solar = self._reals(0, kwh(problem, problem.solar_kw))
        for k in self.slots:
            drawn = self.sum(p[k] for p in self.p.values())
            if self.p and limit[k] < math.inf:
                self.must(drawn <= limit[k])  # (3)
            stored = self.sum(b_c[k] - b_d[k] for _, b_c, b_d in batteries)
            self.must(drawn + stored + base[k] - solar[k] == imported[k] - exported[k])  # (15)
            self.cost += bought[k] * imported[k] - sold[k] * exported[k]  # (18)
            # Beyond the paper, whose p_G has one price.
            if sold[k] != bought[k] or problem.peak_charge:
                self._never_both(imported[k], exported[k])
            for battery, b_c, b_d in batteries:
                if not battery.may_charge_from_grid:
                    self._never_both(b_c[k], imported[k])
                if not battery.may_export:
                    self._never_both(b_d[k], exported[k])
        if problem.peak_charge:
            self._peak_charge(problem.peak_charge, imported)

    def _never_both(self, one, other):
        first, plenty = self.highs.addBinary(), 30
        self.must(one <= plenty * first)
        self.must(other <= plenty * (1 - first))

    def _peak_charge(self, charge, imported):
        """Beyond the paper."""
        periods, excess = defaultdict(list), self.highs.addVariable()
        for k in self.slots:
            minute = self.problem.start.timestamp() / 60 + k * self.problem.slot_minutes
            periods[minute // charge.mean_minutes].append(imported[k])
        for period in periods.values():
            self.must(self.sum(period) * (60 / charge.mean_minutes) <= charge.paid_kw + excess)
        self.cost += charge.price_per_kw * weights(self.problem)[2] * excess

    def _budget(self, gamma):
        """(25)."""
        if not gamma:
            return
        d = {each.name: deviations(self.problem, each) for each in self.problem.appliances}
        z, q = self.highs.addVariable(), self._reals()
        for k in self.slots:
            exposure = self.sum(d[name][k] * p[k] for (name, _), p in self.p.items())
            self.must(z + q[k] >= exposure)
        self.cost += gamma * z + self.sum(q)
