import { html, nothing } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Scene } from "../scene";
import { at, type Battery, type Period } from "../view";
import { capitalised } from "../voice";
import { modeAdvice, modeName, stretches } from "./advice";
import { controlButton } from "./control";
import { facts, lane } from "./lane";
import { curve } from "./track";

export function batteryLane(scene: Scene, battery: Battery) {
  const { voice, now } = scene;
  const { level, power_kw, target, overridden } = battery;
  return lane(scene, battery, {
    summary: [
      modeAdvice(scene, battery),
      power_kw ? voice.amount(Math.abs(power_kw), 1, "kW") : null,
      overridden && voice.say("overridden"),
      target &&
        voice.say("target", {
          percent: voice.percent(target.percent),
          time: voice.moment(at(target.at), now),
        }),
    ],
    control: level === null ? nothing : html`<b class="level">${voice.percent(level)}</b>`,
    drawing: drawing(scene, battery),
    details: () => html`
      <div class="column">
        ${schedule(scene, battery)}
        <div class="actions">${controlButton(scene, battery)}</div>
      </div>
    `,
  });
}

/** The stretches on show in which a battery does something else than it would by itself. */
export function orders({ scale, now }: Scene, battery: Battery): Period[] {
  const resting = battery.kind === "car" ? "hold" : "serve_house";
  return stretches(battery, now).filter(
    ({ mode, start }) => mode !== resting && at(start) < scale.end,
  );
}

function drawing(scene: Scene, battery: Battery) {
  const { scale } = scene;
  const { levels, levels_from, level, target } = battery;
  const past = levels_from ? Math.max((scale.start - at(levels_from)) / scale.step + 1, 0) : 0;
  const ends = levels.slice(past, past + scale.slots.length);
  const points = [level ?? ends[0] ?? 0, ...ends].map((percent, slot): [number, number] => [
    scale.edge(slot),
    100 - percent,
  ]);
  const goal = target && { left: `${scale.x(at(target.at))}%`, top: `${100 - target.percent}%` };
  return html`
    ${orders(scene, battery).map(
      ({ start, end, mode }) =>
        html`<span class="order ${mode}" style=${styleMap(scale.across(at(start), at(end)))}></span>`,
    )}
    ${ends.length ? curve(points) : nothing}
    ${goal && scale.shows(at(target.at)) ? html`<span class="goal" style=${styleMap(goal)}></span>` : nothing}
  `;
}

function schedule(scene: Scene, battery: Battery) {
  const { view, voice, now, scale } = scene;
  const rows = stretches(battery, now)
    .filter(({ start }) => at(start) < scale.end)
    .map(({ start, end, mode, kw }) => {
      const name = capitalised(modeName(scene, battery, mode));
      const power = kw ? `, ${voice.say("up_to", { power: voice.amount(kw, 1, "kW") })}` : "";
      return [voice.span(at(start), at(end), now), name + power] as const;
    });
  const stops = (battery.kind === "battery" ? (view.export_stops ?? []) : [])
    .filter(({ start, end }) => scale.shows(at(start), at(end)))
    .map(
      ({ start, end }) =>
        [voice.span(at(start), at(end), now), voice.say("stop_exporting")] as const,
    );
  return rows.length
    ? facts("facts", [...rows, ...stops])
    : html`<p class="hint">${capitalised(voice.say("idle"))}</p>`;
}
