import { html } from "lit";
import { moreInfo, tiles, titled, undoOffer } from "../parts/buttons";
import { isAstray } from "../parts/control";
import { times } from "../parts/times";
import type { Call } from "../requests";
import type { Offer, Scene } from "../scene";
import { at, type Car, HOUR, MINUTE } from "../view";
import { callOn, followPlan, presentOrder, rechargeableRow } from "./rechargeable";
import type { Row } from "./row";

const PERCENTS = [50, 60, 70, 80, 90, 100];
const SHIFT_MINUTES = [-60, -30, 30, 60];
// For a car that has no departure yet.
const USUAL = { hour: 7, percent: 80 };

export function carRow(scene: Scene, car: Car): Row {
  const row = rechargeableRow(scene, car);
  const { voice, now } = scene;
  const level = voice.say("set_level", { percent: voice.percent(car.level ?? 0) });
  const { overdue, next_usual } = car;
  const usual = next_usual && {
    percent: voice.percent(next_usual.percent),
    time: voice.moment(at(next_usual.at), now),
  };
  // A charge that should be under way goes first in the headline, since each minute lost counts.
  const isToStart = row.task && row.task.at <= now && car.mode === "charge";
  return {
    ...row,
    summary: [
      ...row.summary,
      overdue && voice.say("catching_up", { percent: voice.percent(overdue.percent) }),
      usual && voice.say("then_target", usual),
    ],
    task:
      isToStart && row.task
        ? { ...row.task, rank: "now", hint: voice.say("start_charger") }
        : row.task,
    corner: scene.mayControl(car.level_entity) ? moreInfo(car.level_entity, level) : row.corner,
    icon: "mdi:car-electric-outline",
    undoOf: ({ action }) =>
      action === "wattwhen.set_departure" ? presentTarget(car) : presentOrder(car),
    controls: () => controls(scene, car),
  };
}

/** A trip further ahead comes on top of the usual departures. A departure replaces the next one. */
function aim(car: Car, target: { at: string; percent: number }): Call {
  const isTrip = car.own_target?.is_departure === false;
  return callOn(car, isTrip ? "set_battery_target" : "set_departure", target);
}

/** The action that drops a target also ends an override, which is therefore given anew. */
function usualTarget(car: Car): Call {
  const next = car.overridden ? presentOrder(car) : undefined;
  return { ...callOn(car, "clear_battery_override", { clear_target: true }), next };
}

function presentTarget(car: Car): Call {
  const own = car.own_target;
  if (!own) return usualTarget(car);
  return callOn(car, own.is_departure ? "set_departure" : "set_battery_target", {
    at: own.at,
    percent: own.percent,
  });
}

function controls(scene: Scene, car: Car) {
  const { voice, now } = scene;
  const { clock } = voice;
  const target = car.own_target ?? car.target;
  if (car.overdue) return tiles(scene, car, [stopCatchingUp(scene, car)]);
  const others = clock.wholeHours(now + 15 * MINUTE, 48);
  const morning = others.find((time) => clock.wall(time).hour === USUAL.hour) ?? now + 12 * HOUR;
  const leaves = target ? at(target.at) : morning;
  const percent = Math.round(target?.percent ?? Math.min(USUAL.percent, car.limit_percent));
  const undo = presentTarget(car);
  const levels = [...new Set([...PERCENTS.filter((each) => each <= car.limit_percent), percent])]
    .sort((one, other) => one - other)
    .map(
      (each): Offer => ({
        label: voice.percent(each),
        call: aim(car, { at: new Date(leaves).toISOString(), percent: each }),
        undo,
        chosen: target !== null && each === percent,
        priced: true,
      }),
    );
  const departures = times(scene, car, {
    likely: [0, ...SHIFT_MINUTES]
      .map((each) => leaves + each * MINUTE)
      .filter((time) => time > now),
    chosen: target ? leaves : undefined,
    others,
    offer: (time) => ({ call: aim(car, { at: time, percent }), undo }),
    usual: false,
  });
  const asUsual = {
    label: voice.say("no_deadline"),
    call: usualTarget(car),
    undo,
    priced: !car.overridden,
  };
  // Prices are asked for in the order drawn, and that of "Charge now" matters most.
  const atOnce = tiles(scene, car, [
    chargeNow(scene, car),
    car.overridden && { ...followPlan(scene, car), chosen: undefined },
    car.own_target && asUsual,
    undoOffer(scene, car),
  ]);
  return html`
    ${atOnce} ${titled(voice.say("charge_to"), tiles(scene, car, levels))}
    ${titled(voice.say("departure"), departures)}
  `;
}

/** Any new departure would end the catching up too, so none is offered until that is over. */
function stopCatchingUp({ voice }: Scene, car: Car): Offer {
  const stop = callOn(car, "clear_battery_override", { clear_target: true });
  const next = car.own_target ? presentTarget(car) : undefined;
  return { label: voice.say("stop_catching_up"), call: { ...stop, next }, priced: !next };
}

function chargeNow({ voice }: Scene, car: Car): Offer | false {
  const atFullPower = car.overridden || (car.power_kw ?? 0) >= car.charge_kw;
  // A charger that was stopped by hand waits for a new order.
  const needless = car.mode === "charge" && atFullPower && !isAstray(car);
  const hasRoom = (car.level ?? 0) < car.limit_percent;
  const call = callOn(car, "charge_now");
  const offer = { label: voice.say("charge_now"), call, undo: presentOrder(car), priced: true };
  return !needless && hasRoom && car.plugged_in !== false && offer;
}
