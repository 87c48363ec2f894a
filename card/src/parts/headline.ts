/** What to do now, or that nothing needs doing. */

import { html, nothing } from "lit";
import type { Row, Task } from "../rows/row";
import type { Scene } from "../scene";
import { at } from "../view";
import { button } from "./buttons";
import { followsByItself, isAstray } from "./control";
import { hasWarnings } from "./notices";

type Entry = Task & { row: Row };

const RANKS: Task["rank"][] = ["due", "now", "load", "order", "under_way", "suggestion"];

export function headline(scene: Scene, rows: Row[]) {
  return html`<div class="headline" role="status">${advice(scene, rows)}</div>`;
}

function advice(scene: Scene, rows: Row[]) {
  const { voice } = scene;
  if (!rows.length) return line("mdi:lightning-bolt", cheapest(scene));
  const entries = rows
    .flatMap((row): Entry[] => (row.task ? [{ ...row.task, row }] : []))
    .sort((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank) || a.at - b.at);
  const chores = entries.filter(
    ({ rank, row }) =>
      RANKS.indexOf(rank) <= RANKS.indexOf("order") && !followsByItself(row.device),
  );
  const pressing = chores.filter(({ rank }) => rank === "due" || rank === "now");
  const later = chores.filter((each) => !pressing.includes(each));
  // What is pressing hides what comes later, but a charge of hours must not hide the next load.
  const next = later
    .slice(0, 1)
    .filter(({ rank }) => !pressing.length || (rank === "load" && pressing[0]?.rank === "now"));
  if (chores.length) return [...pressing, ...next].map((each) => chore(scene, each));
  if (hasWarnings(scene, rows) || rows.some(({ device }) => isAstray(device))) {
    return line("mdi:alert-outline", voice.say("see_below"));
  }
  const [first] = entries;
  return line("mdi:check", voice.say("all_done"), first ? named(first) : cheapest(scene));
}

function chore(scene: Scene, entry: Entry) {
  const { row, hint, offer, rank } = entry;
  return line(row.icon, named(entry), hint, offer && button(scene, row.device, offer), rank);
}

function cheapest({ scale, voice, now }: Scene): string {
  const known = scale.slots.filter(({ estimated }) => !estimated);
  const best = (known.length ? known : scale.slots).reduce((a, b) => (b.price < a.price ? b : a));
  if (at(best.start) <= now) return voice.say("cheapest_now");
  return voice.say("cheapest", { when: voice.when(at(best.start), now) });
}

function named({ row, words }: Entry) {
  return html`<bdi>${row.device.name}</bdi>: ${words}`;
}

function line(icon: string, text: unknown, hint?: unknown, action?: unknown, rank = "") {
  return html`
    <div class="next ${rank === "due" ? "due" : ""}">
      <ha-icon .icon=${icon}></ha-icon>
      <div class="lines">
        <p class="advice">${text}</p>
        ${hint ? html`<p class="hint">${hint}</p>` : nothing}
      </div>
      ${action || nothing}
    </div>
  `;
}
