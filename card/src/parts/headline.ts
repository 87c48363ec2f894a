/** What to do next. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";
import { type Appliance, at } from "../view";
import { goodStarts, isEmpty, modeAdvice, runAdvice, saving, timeHasCome } from "./advice";
import { startedButton } from "./appliance";
import { iconOf } from "./lane";
import { SETTINGS } from "./notices";

export function headline(scene: Scene) {
  return html`<div class="headline" role="status">${advice(scene)}</div>`;
}

function advice(scene: Scene) {
  const { appliances, batteries } = scene.view;
  const due = appliances.filter(({ state }) => state === "due");
  if (due.length) return due.map((appliance) => aboutRun(scene, appliance));
  const [next] = appliances
    .filter(({ state, start }) => state === "scheduled" && start)
    .sort((one, other) => at(one.start ?? "") - at(other.start ?? ""))
    // Advice for an empty machine is only a suggestion.
    .sort((one, other) => Number(isEmpty(one)) - Number(isEmpty(other)));
  const run = next ?? appliances.find(({ state }) => state === "running");
  if (run) return aboutRun(scene, run);
  const [battery] = batteries;
  if (!battery) return aboutPrices(scene);
  return line(iconOf(battery), named(battery.name, modeAdvice(scene, battery)), cheapest(scene));
}

function aboutRun(scene: Scene, appliance: Appliance) {
  const { voice, now } = scene;
  const words = [runAdvice(scene, appliance), saving(scene, appliance)].filter(Boolean).join(", ");
  const [from = 0, until = 0] = goodStarts(appliance) ?? [];
  const leeway =
    until > now &&
    appliance.warning?.key !== "too_late" &&
    voice.say(from > now ? "any_time" : "any_time_until", {
      from: voice.moment(from, now),
      until: voice.moment(until, Math.max(from, now)),
    });
  const button = timeHasCome(scene, appliance) ? startedButton(scene, appliance) : nothing;
  return line(iconOf(appliance), named(appliance.name, words), leeway, button, appliance.state);
}

function aboutPrices(scene: Scene) {
  const { view, voice, mayConfigure } = scene;
  const hint = view.appliances.length
    ? !view.away && voice.say("nothing_to_start")
    : mayConfigure && html`<a href=${SETTINGS}>${voice.say("add_device")}</a>`;
  return line("mdi:lightning-bolt", cheapest(scene), hint);
}

function cheapest({ scale, voice, now }: Scene): string {
  const known = scale.slots.filter(({ estimated }) => !estimated);
  const best = (known.length ? known : scale.slots).reduce((a, b) => (b.price < a.price ? b : a));
  if (at(best.start) <= now) return voice.say("cheapest_now");
  return voice.say("cheapest", { when: voice.when(at(best.start), now) });
}

function named(name: string, words: string) {
  return html`<bdi>${name}</bdi>: ${words}`;
}

function line(icon: string, text: unknown, hint: unknown, button: unknown = nothing, state = "") {
  return html`
    <div class="next ${state}">
      <ha-icon .icon=${icon}></ha-icon>
      <div class="lines">
        <p class="advice">${text}</p>
        ${hint ? html`<p class="hint">${hint}</p>` : nothing}
      </div>
      ${button}
    </div>
  `;
}
