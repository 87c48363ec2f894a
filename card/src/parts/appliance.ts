import { html, nothing } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Scene } from "../scene";
import { type Appliance, at } from "../view";
import { capitalised } from "../voice";
import { phaseWord } from "../words";
import { furtherLoads, goodStarts, isEmpty, runAdvice, saving, timeHasCome } from "./advice";
import { controlButton } from "./control";
import { habit } from "./habit";
import { facts, lane } from "./lane";
import { readyBy } from "./ready-by";
import { mark } from "./track";

export function applianceLane(scene: Scene, appliance: Appliance) {
  const { voice, now } = scene;
  const { state, start, end, ready_by } = appliance;
  const ahead = state === "scheduled" && start && end && !timeHasCome(scene, appliance);
  return lane(scene, appliance, {
    summary: [
      appliance.paused && voice.say("paused"),
      ahead ? voice.span(at(start), at(end), now) : runAdvice(scene, appliance),
      saving(scene, appliance),
      ahead && ready_by && voice.say("ready_by_time", { time: voice.moment(at(ready_by), now) }),
      furtherLoads(scene, appliance),
    ],
    control: loadSwitch(scene, appliance),
    drawing: drawing(scene, appliance),
    details: () => html`
      <div class="column">${figures(scene, appliance)} ${controls(scene, appliance)}</div>
      <div class="column">${habit(scene, appliance.habit)}</div>
    `,
  });
}

export function startedButton({ voice, act }: Scene, { entities: { started } }: Appliance) {
  if (!started) return nothing;
  return html`
    <button class="action" @click=${() => act("button.press", started)}>${voice.say("started")}</button>
  `;
}

function loadSwitch({ voice, act }: Scene, { ready, always_ready, entities }: Appliance) {
  const entity = entities.load_ready;
  if (always_ready || !entity) return nothing;
  return html`
    <button
      class="chip"
      role="switch"
      aria-checked=${ready}
      @click=${() => act(ready ? "switch.turn_off" : "switch.turn_on", entity)}
    >
      <ha-icon .icon=${ready ? "mdi:check-circle" : "mdi:circle-outline"}></ha-icon>
      ${voice.say("loaded")}
    </button>
  `;
}

function drawing({ scale }: Scene, appliance: Appliance) {
  const { start, end, phases, ready_by } = appliance;
  const good = goodStarts(appliance);
  const peak = Math.max(...phases.map(({ kw }) => kw), 0.001);
  const empty = isEmpty(appliance) ? "empty" : "";
  const bar = (kind: string, from: number, until: number, style = {}) =>
    scale.shows(from, until)
      ? html`<span class=${kind} style=${styleMap({ ...scale.across(from, until), ...style })}></span>`
      : nothing;
  return html`
    ${good ? bar("good", ...good) : nothing} ${start && end ? bar(`run ${empty}`, at(start), at(end)) : nothing}
    ${phases.map((phase) => bar(`phase ${empty}`, at(phase.start), at(phase.end), { "--load": phase.kw / peak }))}
    ${ready_by && scale.shows(at(ready_by)) ? mark("deadline", scale.x(at(ready_by))) : nothing}
  `;
}

function figures({ voice, now }: Scene, appliance: Appliance) {
  const { cost, worst_cost, phases } = appliance;
  const good = goodStarts(appliance);
  const named = phases.flatMap(({ name, start }) => {
    const word = name && phaseWord(name);
    return name ? [`${word ? voice.say(word) : name}\u00a0${voice.clock.time(at(start))}`] : [];
  });
  return facts("facts", [
    [voice.say("good_starts"), good && voice.span(...good, now)],
    [voice.say("run_cost"), cost !== null && voice.money(cost)],
    [voice.say("worst_cost"), worst_cost !== null && voice.money(worst_cost)],
    [voice.say("phases"), named.length > 1 && named.join(", ")],
  ]);
}

function controls(scene: Scene, appliance: Appliance) {
  const { voice, act } = scene;
  const { state, entities, allowed_hours, any_hour_until, can_undo } = appliance;
  const entity = entities.run_state ?? entities.recommended_start;
  if (!entity) return nothing;
  const running = state === "running";
  const planned = state === "scheduled" || state === "due";
  const offers = [
    [!running && state !== "due", "start_now", "start_now"],
    [planned, "later", "postpone_run"],
    [!running && allowed_hours && !any_hour_until, "tonight", "allow_tonight"],
    [planned, "skip", "cancel_run"],
    [can_undo, "undo", "undo_start"],
  ] as const;
  const buttons = offers
    .filter(([offered]) => offered)
    .map(
      ([, word, action]) => html`
        <button class="action" @click=${() => act(`wattwhen.${action}`, entity)}>
          ${capitalised(voice.say(word))}
        </button>
      `,
    );
  return html`
    ${running ? nothing : readyBy(scene, appliance, entity)}
    <div class="actions">${running ? nothing : startedButton(scene, appliance)} ${buttons} ${controlButton(scene, appliance)}</div>
  `;
}
