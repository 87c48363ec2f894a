/** Whatever keeps the plan from being whole and up to date. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";
import { at, type NoView } from "../view";
import type { Voice } from "../voice";
import { isWord } from "../words";

export const SETTINGS = "/config/integrations/integration/wattwhen";
const SET_UP = "/config/integrations/dashboard/add?domain=wattwhen";
// Many cars stop reporting their level every night.
const EVERYDAY_TROUBLES = ["stale_car_level"];

export function placeholder(voice: Voice, status: NoView["status"], mayConfigure: boolean) {
  const link = status === "not_set_up" && mayConfigure;
  return notice(
    "info",
    voice.say(status),
    link && html`<a href=${SET_UP}>${voice.say("set_up")}</a>`,
  );
}

export function notices(scene: Scene) {
  const { view, voice } = scene;
  const troubles = new Map(
    view.troubles.map((trouble) => {
      const key = `trouble_${trouble}`;
      const level = EVERYDAY_TROUBLES.includes(trouble) ? "info" : "warning";
      return [voice.say(isWord(key) ? key : "trouble_other"), level] as const;
    }),
  );
  return html`
    ${status(scene)} ${away(scene)} ${[...troubles].map(([text, level]) => notice(level, text))}
    ${misses(scene)}
  `;
}

function away({ view, voice, act }: Scene) {
  const entity = view.away_entity;
  if (!view.away || !view.appliances.length) return nothing;
  const back =
    entity &&
    html`<button class="action" @click=${() => act("switch.turn_off", entity)}>${voice.say("back")}</button>`;
  return notice("info", voice.say("away"), back);
}

/** An appliance's own warning says more than its entry in `unmet`, and replaces it. */
function misses({ view, voice }: Scene) {
  const about = (name: string, text: string) =>
    notice("warning", html`<bdi>${name}</bdi>: ${text}`);
  const warned = view.appliances.flatMap(({ name, warning }) =>
    warning && warning.key !== "away" ? [{ name, ...warning }] : [],
  );
  const others = view.unmet
    .filter(({ name }) => !warned.some((each) => each.name === name))
    .map(({ name, cause, reason }) => {
      const key = `unmet_${cause}`;
      // A missed target's reason is translated, and says what level is reached instead.
      const text = isWord(key) ? voice.say(key) : reason;
      return cause === "import_limit" ? notice("warning", text) : about(name, text);
    });
  return [...warned.map(({ name, message }) => about(name, message)), ...others];
}

function status({ view, voice, now, act }: Scene) {
  const { replan } = view.entities;
  const retry =
    replan &&
    html`<button class="action" @click=${() => act("button.press", replan)}>${voice.say("try_again")}</button>`;
  if (view.status === "failed") return notice("error", voice.say("failed"), retry);
  if (view.status === "stale" && view.planned_at) {
    return notice(
      "warning",
      voice.say("stale", { time: voice.moment(at(view.planned_at), now) }),
      retry,
    );
  }
  return view.status === "waiting" || !view.slots.length
    ? notice("info", voice.say("waiting"))
    : nothing;
}

function notice(level: "info" | "warning" | "error", text: unknown, remedy?: unknown) {
  return html`
    <div class="notice ${level}" role="status">
      <ha-icon .icon=${level === "info" ? "mdi:information-outline" : "mdi:alert-outline"}></ha-icon>
      <p>${text}</p>
      ${remedy || nothing}
    </div>
  `;
}
