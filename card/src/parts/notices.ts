/** Whatever keeps the plan from being whole and up to date. */

import { html, nothing } from "lit";
import type { Row } from "../rows/row";
import { HOME, type Owner, type Scene } from "../scene";
import { message } from "../texts";
import { at, type NoView, type View } from "../view";
import type { Voice } from "../voice";
import { isWord } from "../words";
import { button, moreInfo } from "./buttons";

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

/** A notice if the whole plan is missing or may be out of date. */
export function planStatus(scene: Scene) {
  const { view, voice, now, online } = scene;
  if (!online) return notice("error", voice.say("offline"));
  const call = { action: "button.press", entity: view.entities.replan } as const;
  const retry = button(scene, HOME, { label: voice.say("try_again"), call });
  if (view.status === "failed") return notice("error", voice.say("failed"), retry);
  if (view.status === "stale" && view.planned_at) {
    const time = voice.moment(at(view.planned_at), now);
    return notice("warning", voice.say("stale", { time }), retry);
  }
  const waiting = view.status === "waiting" || !view.slots.length;
  return waiting ? notice("info", voice.say("waiting")) : nothing;
}

export function hasWarnings({ view, online }: Scene, rows: Row[]): boolean {
  const warned = rows.some(({ warning }) => warning);
  const troubled = view.troubles.some((each) => !EVERYDAY_TROUBLES.includes(each));
  const outdated = !online || view.status === "failed" || view.status === "stale";
  return warned || troubled || outdated || unexplained(view, rows).length > 0;
}

/** The entries of `unmet` whose device has no warning of its own, which would say more. */
function unexplained({ unmet }: View, rows: Row[]) {
  const told = rows.filter(({ warning, isExplained }) => warning || isExplained);
  return unmet.filter(({ name }) => !told.some(({ device }) => device.name === name));
}

export function notices(scene: Scene, rows: Row[]) {
  const { view, voice } = scene;
  const troubles = new Map(
    view.troubles.map((trouble) => {
      const key = `trouble_${trouble}`;
      const level = EVERYDAY_TROUBLES.includes(trouble) ? "info" : "warning";
      return [voice.say(isWord(key) ? key : "trouble_other"), level] as const;
    }),
  );
  return html`
    ${failure(scene, HOME)} ${away(scene)} ${paused(scene, rows)}
    ${[...troubles].map(([text, level]) => notice(level, text))} ${misses(scene, rows)}
  `;
}

/** The latest action that failed. It stays until the next one. */
export function failure(scene: Scene, owner: Owner) {
  const error = scene.requests.failure(owner.id);
  if (!error) return nothing;
  const { translation_key: key, translation_placeholders: values, message: asSent = "" } = error;
  const cause = key ? message(scene, { key, values }, asSent) : asSent;
  return notice("error", `${scene.voice.say("action_failed")} ${cause}`);
}

function away(scene: Scene) {
  const { view, voice } = scene;
  if (!view.away) return nothing;
  const call = { action: "switch.turn_off", entity: view.away_entity } as const;
  const hasTank = view.switched.some(({ kind }) => kind === "tank");
  return notice("info", voice.say("away"), [
    hasTank ? moreInfo(view.back_home_entity, voice.say("back_when")) : nothing,
    button(scene, HOME, { label: voice.say("back"), call }),
  ]);
}

function paused(scene: Scene, rows: Row[]) {
  const { view, voice } = scene;
  if (!rows.some(({ device: { control } }) => control?.paused && control.level !== "advice"))
    return nothing;
  const call = { action: "switch.turn_off", entity: view.entities.pause_control } as const;
  return notice(
    "warning",
    voice.say("is_paused"),
    button(scene, HOME, { label: voice.say("resume"), call }),
  );
}

function misses(scene: Scene, rows: Row[]) {
  const { view, voice } = scene;
  const about = (name: string, text: string, remedy?: unknown) =>
    notice("warning", html`<bdi>${name}</bdi>: ${text}`, remedy);
  const own = rows.map(({ device, warning, remedies = [] }) =>
    warning
      ? about(
          device.name,
          warning,
          remedies.map((offer) => button(scene, device, offer)),
        )
      : nothing,
  );
  const others = unexplained(view, rows).map(({ name, cause, reason, message: worded }) => {
    const key = `unmet_${cause}`;
    const text = worded ? message(scene, worded, reason) : isWord(key) ? voice.say(key) : reason;
    return cause === "import_limit" ? notice("warning", text) : about(name, text);
  });
  return [...own, ...others];
}

export function notice(level: "info" | "warning" | "error", text: unknown, remedy?: unknown) {
  return html`
    <div class="notice ${level}" role=${level === "error" ? "alert" : "status"}>
      <ha-icon .icon=${level === "info" ? "mdi:information-outline" : "mdi:alert-outline"}></ha-icon>
      <p>${text}</p>
      ${remedy || nothing}
    </div>
  `;
}
