import { html, nothing } from "lit";
import type { Scene } from "../scene";
import { at } from "../view";
import { capitalised } from "../voice";
import { goodStarts, isEmpty } from "./advice";
import { orders } from "./battery";

/** Explains the marks that are on show, and no others. */
export function legend(scene: Scene) {
  const { view, scale, voice } = scene;
  const modes = new Set(
    view.batteries.flatMap((each) => orders(scene, each).map(({ mode }) => mode)),
  );
  const deadline = view.appliances.some(
    ({ start, ready_by }) => start && ready_by && scale.shows(at(ready_by)),
  );
  const keys = [
    scale.slots.some(({ estimated }) => estimated) && key("estimate", voice.say("estimated_price")),
    view.appliances.some(goodStarts) && key("good", voice.say("good_starts")),
    view.appliances.some(isEmpty) && key("empty", voice.say("not_loaded")),
    deadline && key("deadline", voice.say("ready_by")),
    ...[...modes].sort().map((mode) => key(`order ${mode}`, voice.say(`mode_${mode}`))),
  ].filter(Boolean);
  return keys.length ? html`<div class="legend" aria-hidden="true">${keys}</div>` : nothing;
}

function key(kind: string, text: string) {
  return html`<span class="key"><span class="sample"><span class=${kind}></span></span>${capitalised(text)}</span>`;
}
