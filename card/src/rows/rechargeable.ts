/** What the rows of a battery and a car share: orders, a planned level and a target. */

import { html, nothing } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import { facts } from "../parts/fold";
import { bar, levelCurve } from "../parts/track";
import type { Call } from "../requests";
import type { Offer, Scene } from "../scene";
import { at, type Battery, type Car, type Mode, type Period } from "../view";
import { capitalised } from "../voice";
import type { Row, Task } from "./row";

type Rechargeable = Battery | Car;

export function rechargeableRow(
  scene: Scene,
  device: Rechargeable,
): Omit<Row, "icon" | "undoOf" | "controls"> {
  const { voice } = scene;
  const { level, power_kw, overridden } = device;
  const shown = orders(scene, device);
  return {
    device,
    entity: device.entities.planned_mode,
    active: device.mode === "charge" || device.mode === "export",
    summary: [
      modeAdvice(scene, device),
      power_kw ? voice.amount(Math.abs(power_kw), 1, "kW") : null,
      overridden && voice.say("overridden"),
      targetInWords(scene, device),
    ],
    corner: level === null ? nothing : html`<b class="level">${voice.percent(level)}</b>`,
    track: "levels",
    drawing: drawing(scene, device, shown),
    marks: shown.map(({ mode }) => [`order ${mode}`, `mode_${mode}`] as const),
    task: task(scene, device, shown),
    hasTip: overridden,
    figures: () => schedule(scene, device),
  };
}

export function callOn({ entities }: Rechargeable, action: string, data?: object): Call {
  return { action: `wattwhen.${action}`, entity: entities.planned_mode, data };
}

/** The call that brings back the override that is in force, or the plan if there is none. */
export function presentOrder(device: Rechargeable): Call {
  const { overridden, mode, valid_until, power_kw } = device;
  if (!overridden) return callOn(device, "clear_battery_override");
  if (device.kind === "car" && device.charges_to_target) return callOn(device, "charge_now");
  return callOn(device, "override_battery", {
    mode,
    valid_until,
    ...(power_kw ? { power_kw } : {}),
  });
}

export function followPlan({ voice }: Scene, device: Rechargeable): Offer {
  return {
    label: voice.say("lift_override"),
    call: callOn(device, "clear_battery_override"),
    undo: presentOrder(device),
    chosen: !device.overridden,
    priced: true,
  };
}

/** For a target that will be missed, it also says what level is reached. */
function targetInWords({ view, voice, now }: Scene, { name, target }: Rechargeable): string | null {
  if (!target) return null;
  const gaps = { percent: voice.percent(target.percent), time: voice.moment(at(target.at), now) };
  const level = view.unmet.find(
    (each) => each.name === name && at(`${each.message?.values?.at}`) === at(target.at),
  )?.message?.values?.level;
  return typeof level === "number"
    ? voice.say("target_missed", { ...gaps, level: voice.percent(level) })
    : voice.say("target", gaps);
}

function modeAdvice(scene: Scene, device: Rechargeable): string {
  const { voice, now } = scene;
  const back = device.kind === "car" && device.expected_back;
  if (back) return voice.say("away_until", { time: voice.moment(at(back), now) });
  if (device.plugged_in === false) return voice.say("unplugged");
  const [current] = stretches(device, now);
  const planned = current?.mode === device.mode && current.end !== device.periods.at(-1)?.end;
  const until = device.overridden ? device.valid_until : planned && current.end;
  const mode = modeName(scene, device, device.mode);
  return until ? voice.say("until", { what: mode, time: voice.moment(at(until), now) }) : mode;
}

function task(scene: Scene, device: Rechargeable, [next]: Period[]): Task | null {
  const { voice, now } = scene;
  if (!next || device.plugged_in === false) return null;
  const start = at(next.start);
  const later = { what: modeName(scene, device, next.mode), when: voice.when(start, now) };
  const words = start <= now ? modeAdvice(scene, device) : voice.say("order_at", later);
  return { rank: "order", at: start, words };
}

function modeName({ voice }: Scene, { kind }: Rechargeable, mode: Mode): string {
  return voice.say(kind === "car" && mode === "hold" ? "mode_wait" : `mode_${mode}`);
}

/** The periods still to come, joined where only the power differs. `kw` is the highest. */
function stretches({ periods }: Rechargeable, now: number): Period[] {
  const joined: Period[] = [];
  for (const period of periods.filter(({ end }) => at(end) > now)) {
    const last = joined.at(-1);
    if (last?.mode === period.mode && last.end === period.start) {
      last.end = period.end;
      last.kw = Math.max(last.kw, period.kw);
    } else {
      joined.push({ ...period });
    }
  }
  return joined;
}

/** The stretches on show in which it does something other than it would by itself. */
function orders({ scale, now }: Scene, device: Rechargeable): Period[] {
  const resting = device.kind === "car" ? "hold" : "serve_house";
  return stretches(device, now).filter(
    ({ mode, start }) => mode !== resting && at(start) < scale.end,
  );
}

function drawing(scene: Scene, device: Rechargeable, shown: Period[]) {
  const { scale } = scene;
  const { target } = device;
  const goal = target && { left: `${scale.x(at(target.at))}%`, top: `${100 - target.percent}%` };
  return html`
    ${shown.map(({ start, end, mode }) => bar(scene, `order ${mode}`, at(start), at(end)))}
    ${levelCurve(scene, device)}
    ${goal && scale.shows(at(target.at)) ? html`<span class="goal" style=${styleMap(goal)}></span>` : nothing}
  `;
}

function schedule(scene: Scene, device: Rechargeable) {
  const { view, voice, now, scale } = scene;
  const rows = stretches(device, now)
    .filter(({ start }) => at(start) < scale.end)
    .map(({ start, end, mode, kw }) => {
      const name = capitalised(modeName(scene, device, mode));
      const power = kw ? `, ${voice.say("up_to", { power: voice.amount(kw, 1, "kW") })}` : "";
      return [voice.span(at(start), at(end), now), name + power] as const;
    });
  const stops = (device.kind === "battery" ? (view.export_stops ?? []) : [])
    .filter(({ start, end }) => scale.shows(at(start), at(end)))
    .map(
      ({ start, end }) =>
        [voice.span(at(start), at(end), now), voice.say("stop_exporting")] as const,
    );
  return facts("facts", [...rows, ...stops]);
}
