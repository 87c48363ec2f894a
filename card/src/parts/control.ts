/** Who follows a device's plan: nobody, a person who is reminded, or the device itself. */

import { html, nothing } from "lit";
import { changeDevice } from "../forms";
import type { Call } from "../requests";
import type { Scene } from "../scene";
import { text } from "../texts";
import { at, type Control, type Device } from "../view";
import { tiles, titled } from "./buttons";

const LEVELS = ["advice", "remind", "automatic"] as const;

export function isAstray({ control }: Device): boolean {
  const status = control?.level === "automatic" && !control.paused && control.status;
  return status === "changed_by_hand" || status === "failed";
}

/** Whether the household can leave it to itself. */
export function followsByItself(device: Device): boolean {
  return device.control?.level === "automatic" && !device.control.paused && !isAstray(device);
}

export function follower(scene: Scene, device: Device) {
  const { control } = device;
  const icon = followsByItself(device)
    ? "check-circle-outline"
    : isAstray(device)
      ? "alert-outline"
      : control?.level === "remind" && !control.paused
        ? "bell-outline"
        : "hand-back-right-outline";
  return html`
    <span class="follower ${isAstray(device) ? "astray" : ""}">
      <ha-icon icon="mdi:${icon}"></ha-icon>${inWords(scene, control)}
    </span>
  `;
}

function inWords(scene: Scene, control?: Control): string {
  const { voice, now } = scene;
  if (!control || control.level === "advice") return voice.say("control_advice");
  const { level, paused, status, confirmed } = control;
  if (paused) return voice.say("control_paused");
  if (level === "remind") return voice.say("control_remind");
  if (status === "changed_by_hand" || status === "failed" || status === "sending") {
    return voice.say(`control_${status}`);
  }
  const order = confirmed && text(scene, `selector.order.options.${confirmed.order}`);
  return order
    ? voice.say("control_confirmed", { order, time: voice.moment(at(confirmed.at), now) })
    : voice.say("control_automatic");
}

/** The choices that the device can have. The others need a phone or a connection first. */
export function controlChoices(scene: Scene, device: Device) {
  const { voice, mayConfigure } = scene;
  const { control } = device;
  if (!control?.entity) return nothing;
  const possible = { advice: true, remind: control.has_phones, automatic: control.connected };
  const choose = (option: string): Call => ({
    action: "select.select_option",
    entity: control.entity,
    data: { option },
  });
  const offers = LEVELS.filter((level) => possible[level] || level === control.level).map(
    (level) => ({
      label: voice.say(`level_${level}`),
      call: choose(level),
      undo: choose(control.level),
      chosen: level === control.level,
    }),
  );
  const retry = isAstray(device) && {
    label: voice.say(control.status === "failed" ? "try_again" : "lift_override"),
    call: choose("automatic"),
  };
  const connect =
    mayConfigure && !control.connected
      ? html`<button class="tile link" @click=${() => changeDevice(device.id)}>${voice.say("connect")}</button>`
      : nothing;
  const needsApp = !control.has_phones && control.level === "advice";
  return titled(voice.say("control"), [
    tiles(scene, device, [...offers, retry], connect),
    needsApp ? html`<p class="hint">${voice.say("needs_app")}</p>` : nothing,
  ]);
}
