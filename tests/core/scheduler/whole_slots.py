"""The best plan in whole slots, as a plain MIP with a binary for every slot."""

import highspy
import numpy as np


def best_bill(problem):
    """Return the least energy bill and peak charge of on/off devices and batteries, or None."""
    mip, count, hours = highspy.Highs(), problem.slots.count, problem.slots.hours
    mip.silent()
    mip.setOptionValue("mip_rel_gap", 1e-3)
    base, sun = (np.array(problem.per_slot(kw)) for kw in (problem.base_load_kw, problem.solar_kw))
    loads, powers = [], []
    for tank in problem.tanks:
        on = _switching(mip, problem, tank)
        loads.append(_heat(mip, problem, tank, on))
        powers.append([tank.heater_kw * each for each in on])
    for load in problem.daily_loads:
        on = _switching(mip, problem, load)
        _daily_hours(mip, problem, load, on)
        loads.append([load.kw * hours * each for each in on])
        powers.append([load.kw * each for each in on])
    loads += [_flows(mip, problem, battery) for battery in problem.batteries]
    most_in = problem.per_slot(problem.import_limit_kw or 1e3)
    bill, bought = 0, []
    for k in range(count):
        bought.append(mip.addVariable(0, most_in[k] * hours))
        sold = mip.addVariable(0, 1e3)
        mip.addConstr(bought[k] - sold - sum(each[k] for each in loads) == (base - sun)[k] * hours)
        mip.addConstr(sum(each[k] for each in powers) <= most_in[k] + sun[k] - base[k])
        bill += problem.import_price[k] * bought[k]
        bill -= problem.per_slot(problem.export_price)[k] * sold
    for charge in problem.peak_charges:
        peak, length = mip.addVariable(charge.paid_kw), charge.mean_minutes // problem.slot_minutes
        for k in range(0, count, length):
            mip.addConstr(sum(bought[k : k + length]) <= peak * length * hours)
        bill += charge.price_per_kw * (peak - charge.paid_kw)
    mip.minimize(bill)
    solved = mip.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return mip.getObjectiveValue() if solved else None


def _switching(mip, problem, device):
    slots = problem.slots
    inside = {k for window in device.windows or () for k in slots.inside(window)}
    on = [mip.addIntegral(0, device.windows is None or k in inside) for k in range(slots.count)]
    run, pause = (
        round(minutes / slots.minutes)
        for minutes in (device.shortest_run_minutes, device.shortest_pause_minutes)
    )
    for k in range(slots.count):
        rise = on[k] - on[k - 1] if k else on[k] + 0
        for later in range(k + 1, k + run):
            mip.addConstr(rise <= (on[later] if later < slots.count else 0))
        for later in range(k + 1, min(k + pause, slots.count)):
            mip.addConstr(on[later] - rise <= 1)
    return on


def _heat(mip, problem, tank, on):
    hours, level, heats = problem.slots.hours, tank.initial_kwh, []
    full, top = tank.heater_kw * hours, tank.capacity_kwh
    for k, is_on in enumerate(on):
        heat, opens = mip.addVariable(0, full), mip.addBinary()
        stored = mip.addVariable(problem.per_slot(tank.min_kwh)[k], top)
        out = (problem.per_slot(tank.draw_kw)[k] + tank.loss_kw) * hours
        mip.addConstr(stored - heat - level == -out)
        mip.addConstr(heat <= full * is_on)
        # It takes less than its full power only if the thermostat opens.
        mip.addConstr(heat >= full * (is_on - opens))
        mip.addConstr(stored >= top * opens)
        level = stored
        heats.append(heat)
    mip.addConstr(level >= (tank.initial_kwh if tank.final_kwh is None else tank.final_kwh))
    return heats


def _daily_hours(mip, problem, load, on):
    """The horizon must be whole days."""
    day = 1440 // problem.slot_minutes
    for k in range(0, len(on), day):
        mip.addConstr(sum(on[k : k + day]) == load.hours_per_day / problem.slots.hours)
    if load.longest_pause_minutes is not None:
        length = load.longest_pause_minutes // problem.slot_minutes + 1
        for k in range(len(on) - length + 1):
            mip.addConstr(sum(on[k : k + length]) >= 1)


def _flows(mip, problem, battery):
    hours, level, flows = problem.slots.hours, battery.initial_kwh, []
    for _ in range(problem.slots.count):
        charge = mip.addVariable(0, battery.charge_kw * hours)
        discharge = mip.addVariable(0, battery.discharge_kw * hours)
        stored = mip.addVariable(battery.min_kwh, battery.max_kwh or battery.capacity_kwh)
        gain = battery.charge_efficiency * charge - 1 / battery.discharge_efficiency * discharge
        mip.addConstr(stored - gain - level == 0)
        level = stored
        flows.append(charge - discharge)
    mip.addConstr(level >= battery.initial_kwh)
    return flows
