/** A water tank, or anything else that is switched on for some hours a day. */

import { html, nothing } from "lit";
import { tiles } from "../parts/buttons";
import { facts } from "../parts/fold";
import { bar, forbidden, levelCurve } from "../parts/track";
import type { Call } from "../requests";
import type { Offer, Scene } from "../scene";
import { at, type Span, type Switched } from "../view";
import { capitalised } from "../voice";
import type { Row, Task } from "./row";

const RUN_NOW_HOURS = [1, 3];

export function switchedRow(scene: Scene, device: Switched): Row {
  const { voice, now, scale } = scene;
  const { kind, temperature, temperature_unit = "", hours_per_day, hours_today = 0 } = device;
  const periods = device.periods.filter(({ start, end }) => at(end) > now && at(start) < scale.end);
  const allowed = device.windows?.map(([start, end]) => ({ start, end }));
  const closed = forbidden(scene, allowed);
  const on = kind === "tank" ? "switched_heat" : "switched_run";
  return {
    device,
    entity: device.entities.state,
    icon: kind === "tank" ? "mdi:water-boiler" : "mdi:timer-cog-outline",
    active: isOrderedOn(device),
    summary: [
      present(scene, device),
      device.asked && voice.say("overridden"),
      hours_per_day !== undefined &&
        voice.say("hours_today", {
          done: voice.duration(60 * hours_today),
          wanted: voice.duration(60 * hours_per_day),
        }),
    ],
    corner:
      typeof temperature === "number"
        ? html`<b class="level">${voice.amount(temperature, 0, temperature_unit)}</b>`
        : nothing,
    track: device.levels?.length ? "levels" : periods.length ? "runs" : null,
    drawing: html`
      ${closed.map((span) => bar(scene, "forbidden", ...span))}
      ${periods.map(({ start, end }) => bar(scene, `order ${on}`, at(start), at(end)))}
      ${levelCurve(scene, device)}
    `,
    marks: [
      periods.length > 0 && [`order ${on}`, on],
      periods.length > 0 && closed.length > 0 && ["forbidden", "forbidden"],
    ],
    task: task(scene, device, periods),
    hasTip: device.asked,
    undoOf: () => callOn(device, "run_now"),
    controls: () => tiles(scene, device, offers(scene, device)),
    figures: () =>
      facts("facts", [
        ...periods.map(
          ({ start, end }) =>
            [voice.span(at(start), at(end), now), capitalised(voice.say(on))] as const,
        ),
        [voice.say("last_full"), device.last_full && voice.moment(at(device.last_full), now)],
      ]),
  };
}

function callOn({ entities }: Switched, action: string, data?: object): Call {
  return { action: `wattwhen.${action}`, entity: entities.state, data };
}

function offers({ voice }: Scene, device: Switched): Offer[] {
  const back = callOn(device, "back_to_plan");
  if (device.asked) return [{ label: voice.say("lift_override"), call: back, priced: true }];
  const run = (label: string, data?: object): Offer => ({
    label,
    call: callOn(device, "run_now", data),
    undo: back,
    priced: true,
  });
  if (device.kind === "tank") return [run(voice.say("heat_now"))];
  return RUN_NOW_HOURS.map((hours) =>
    run(voice.say("run_for", { time: voice.duration(60 * hours) }), { duration: { hours } }),
  );
}

function isOrderedOn({ state }: Switched): boolean {
  return state === "heat" || state === "run";
}

function present({ voice, now }: Scene, device: Switched): string {
  const { state, watched_days = 0, days_to_watch = 0, asked, asked_until, next_change } = device;
  const what = voice.say(`switched_${state}`, {
    done: Math.floor(watched_days),
    count: days_to_watch,
  });
  const isOrder = isOrderedOn(device) || state === "wait" || state === "pause";
  const until = asked ? asked_until : isOrder && next_change;
  return until ? voice.say("until", { what, time: voice.moment(at(until), now) }) : what;
}

function task(scene: Scene, device: Switched, [next]: Span[]): Task | null {
  const { voice, now } = scene;
  if (isOrderedOn(device)) return { rank: "order", at: now, words: present(scene, device) };
  if (!next || (device.state !== "wait" && device.state !== "pause")) return null;
  const what = voice.say(device.kind === "tank" ? "switched_heat" : "switched_run");
  const words = voice.say("order_at", { what, when: voice.when(at(next.start), now) });
  return { rank: "order", at: at(next.start), words };
}
