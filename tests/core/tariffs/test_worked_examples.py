"""Seven countries' bills, each as worked out by hand from the published terms."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tariffs import (
    WORKING_DAYS,
    Fee,
    PeakRule,
    Support,
    Tariff,
    Version,
    Weight,
    invoice,
)

CET = ZoneInfo("Europe/Oslo")
WINTER = ("nov", "dec", "jan", "feb", "mar")
SUMMER = ("apr", "may", "jun", "jul", "aug", "sep", "oct")


def tariff(country=None, **terms):
    return Tariff(versions=(Version(**terms),), country=country)


def billed(terms, kwh, spot=0.0, month="2026-11", minutes=60, zone=CET):
    """Bill 28 days. `kwh` and any `spot` but a lone number are by day and hour."""
    start = datetime.fromisoformat(f"{month}-01").replace(tzinfo=zone)
    slots = Slots(start, minutes, 28 * 1440 // minutes)
    keys = [(t.day, t.hour + t.minute / 60) for t in (t.astimezone(zone) for t in slots.times())]
    prices = [spot.get(key, 0.0) if isinstance(spot, dict) else spot for key in keys]
    return invoice(terms, slots, zone, prices, [kwh.get(key, 0.0) for key in keys])


def total(*args, **more):
    return pytest.approx(billed(*args, **more).total, abs=0.005)


def working_hours(start, end, **more):
    days = {"weekdays": WORKING_DAYS, "holidays_as_sundays": True}
    return {"start": time(start), "end": time(end), **days, **more}


def three_days(**terms):
    return PeakRule(count=3, one_per_day=True, **terms)


ELVIA = tariff(
    "NO",
    fees=(Fee(price=0.464, **working_hours(6, 22)), Fee(price=0.314)),
    peaks=(three_days(steps=((0, 150), (2, 250), (5, 420), (10, 585), (15, 755))),),
)


def test_elvias_steps_and_energy_fee():
    # 2 November is a Monday. The second hour of that day is no peak of its own.
    peaks = {(2, 17): 6.0, (2, 18): 5.3, (3, 17): 4.5, (4, 17): 4.2}
    weekdays = [day for day in range(2, 29) if date(2026, 11, day).weekday() < 5]
    days = {(day, hour): 2.9 for day in weekdays for hour in range(6, 16)}
    nights = {(day, hour): 2.5 for day in range(1, 21) for hour in (0, 1, 2, 3, 4, 5, 22, 23)}
    assert (sum((peaks | days).values()), sum(nights.values())) == pytest.approx((600, 400))
    bill = billed(ELVIA, peaks | days | nights)
    assert (bill.peaks, bill.total) == pytest.approx((250, 654))
    assert billed(ELVIA, peaks | {(5, 17): 4.5}).peaks == 250 + 170


@pytest.mark.parametrize(("month", "day", "fee"), [("2026-12", 23, 0.464), ("2026-12", 25, 0.314)])
def test_a_holiday_has_elvias_night_fee(month, day, fee):
    assert billed(ELVIA, {(day, 12): 1}, month=month).fees == fee


STROMSTOTTE = tariff(
    vat_percent=25, support=Support(threshold=0.77, share=0.9), monthly_cap_kwh=5000
)


@pytest.mark.parametrize(("spot", "cost"), [(0.5, 0.625), (1.0, 0.991), (2.0, 1.116)])
def test_stromstotte(spot, cost):
    assert billed(STROMSTOTTE, {(2, 12): 1}, spot).total == pytest.approx(cost, abs=0.0005)


def test_stromstotte_goes_by_the_hours_mean():
    spot = {(2, 12): 0.0, (2, 12.25): 4.0}
    bill = billed(STROMSTOTTE, {(2, 12): 1}, spot, minutes=15)
    assert (bill.energy, bill.support) == pytest.approx((0, -0.9 * (1 - 0.77) * 1.25))


def test_stromstotte_ends_at_its_cap():
    assert total(STROMSTOTTE, {(2, 12): 4000, (3, 12): 2000}, 2.0) == 5000 * 1.11625 + 1000 * 2.5


def test_a_fixed_price_contract_gets_stromstotte_too():
    terms = tariff(vat_percent=25, fixed_price=1.5, support=Support(threshold=0.77, share=0.9))
    assert total(terms, {(2, 12): 1}, 1.77) == 1.5 - 1.125


def test_norgespris():
    at_spot = tariff(vat_percent=25)
    home = tariff(vat_percent=25, fixed_price=0.5, monthly_cap_kwh=5000)
    assert total(at_spot, {(2, 12): 1000}, 1.2) == 1500
    assert total(home, {(2, 12): 1000}, 1.2) == 1500 - 1000
    assert total(home, {(2, 12): -10}, 1.2) == -12
    cabin = tariff(vat_percent=25, fixed_price=0.5, monthly_cap_kwh=1000)
    assert total(cabin, {(2, 12): 1200}, 1.2) == 500 + 300


def test_goteborgs_standard_tariff():
    terms = tariff(peaks=(three_days(price_per_kw=49),))
    days = {(2, 18): 9, (3, 18): 6, (4, 18): 6}
    assert total(terms, days) == 343
    assert total(terms, days | {(5, 18): 9, (6, 18): 9}) == 343 + 98


def test_goteborgs_time_divided_tariff():
    weights = (Weight(weight=1, **working_hours(7, 20, months=WINTER)), Weight(weight=0))
    terms = tariff("SE", peaks=(three_days(price_per_kw=135, weights=weights),))
    days = {(2, 18): 4, (3, 18): 3, (4, 18): 2, (2, 2): 11, (3, 20): 11}
    assert total(terms, days) == 405
    assert total(terms, {(24, 12): 9, (25, 12): 9, (26, 12): 9}, month="2026-12") == 0
    assert total(terms, days, month="2026-06") == 0


def test_tekniska_verkens_price_by_season():
    rules = tuple(
        PeakRule(count=5, one_per_day=True, price_per_kw=price, months=months)
        for price, months in ((45, WINTER), (23, SUMMER))
    )
    days = {(day, 12): day for day in range(1, 7)}
    assert total(tariff(peaks=rules), days) == 4 * 45
    assert total(tariff(peaks=rules), days, month="2026-06") == 4 * 23


def test_dala_energis_two_charges():
    high = working_hours(7, 20, months=WINTER)
    rules = (
        three_days(price_per_kw=95, weights=(Weight(weight=1, **high), Weight(weight=0))),
        three_days(price_per_kw=35, weights=(Weight(weight=0, **high),)),
    )
    assert total(tariff("SE", peaks=rules), {(2, 12): 6, (2, 23): 9}) == 2 * 95 + 3 * 35


def test_ellevios_half_weight_at_night():
    night = Weight(weight=0.5, start=time(22), end=time(6))
    terms = tariff(peaks=(three_days(price_per_kw=81.25, weights=(night,)),))
    assert total(terms, {(2, 23): 12, (3, 5): 8, (4, 6): 2}) == 4 * 81.25


def test_finlands_free_peak():
    terms = tariff(peaks=(PeakRule(price_per_kw=1, free_kw=8),))
    assert (total(terms, {(2, 12): 11}), total(terms, {(2, 12): 7})) == (3, 0)


def test_helens_third_highest_hour():
    night = Weight(weight=0.8, start=time(22), end=time(7))
    terms = tariff(
        peaks=(PeakRule(price_per_kw=1.59, count=3, nth_highest=True, weights=(night,)),)
    )
    hours = {(2, 2): 10, (2, 12): 7, (2, 13): 6}
    assert total(terms, hours, zone=ZoneInfo("Europe/Helsinki")) == 9.54


@pytest.mark.parametrize(("day", "hour", "cost"), [(2, 18, 13.48), (2, 2, 2.86), (1, 18, 13.48)])
def test_radius(day, hour, cost):
    fees = (
        Fee(price=0.1062 * 1.25, start=time(0), end=time(6)),
        Fee(price=0.9556 * 1.25, start=time(17), end=time(21)),
        Fee(price=0.3185 * 1.25),
        Fee(price=0.043 * 1.25, name="transmission"),
        Fee(price=0.072 * 1.25, name="system"),
        Fee(price=0.008 * 1.25, name="tax"),
    )
    assert total(tariff("DK", fees=fees), {(day, hour): 10}) == cost


@pytest.mark.parametrize(("kw", "cost"), [(4, 19.15), (2, 11.97)])
def test_flanders(kw, cost):
    # The first 2.5 kW are a fixed fee, which no plan changes.
    price = 54.20 * 1.06 / 12
    terms = tariff(peaks=(PeakRule(price_per_kw=price, free_kw=2.5, mean_minutes=15),))
    bill = billed(terms, {(2, 12.25): kw / 4}, minutes=15)
    assert bill.total + 2.5 * price == pytest.approx(cost, abs=0.005)


@pytest.mark.parametrize(("month", "cost"), [("2026-12", 356), ("2027-01", 748)])
def test_the_end_of_dutch_net_metering(month, cost):
    both = {"vat_percent": 21, "fees": (Fee(price=0.09161 * 1.21),), "export_bonus": -0.05}
    before = Version(net_metering=True, **both)
    after = Version(valid_from=date(2027, 1, 1), fixed_export_price=0.06, **both)
    bill = billed(Tariff(versions=(before, after)), {(2, 0): 3000, (2, 12): -2000}, 0.12, month)
    assert round(bill.total) == cost


def test_germanys_three_levels_of_grid_fee():
    low, high = {"start": time(0), "end": time(5)}, {"start": time(17), "end": time(20)}
    terms = tariff(fees=(Fee(price=0.02, **low), Fee(price=0.14, **high), Fee(price=0.09)))
    saved = billed(terms, {(2, 12): 200}).total - billed(terms, {(2, 2): 200}).total
    assert saved == pytest.approx(14)


@pytest.mark.parametrize(("unpaid", "earned"), [(True, 6.16), (False, 7.70)])
def test_germanys_negative_prices(unpaid, earned):
    terms = tariff(fixed_export_price=0.077, unpaid_when_negative=unpaid)
    kwh, spot = {(2, 12): -80, (2, 12.25): -20}, {(2, 12): 0.1, (2, 12.25): -0.001}
    assert total(terms, kwh, spot, minutes=15) == -earned


def test_the_repeated_autumn_hour_is_two_hours():
    start = datetime(2026, 10, 25, tzinfo=CET)
    slots = Slots(start + timedelta(hours=2), 60, 2)
    assert {time.astimezone(CET).hour for time in slots.times()} == {2}
    assert invoice(tariff(peaks=(PeakRule(price_per_kw=1),)), slots, CET, [0, 0], [3, 4]).peaks == 4
