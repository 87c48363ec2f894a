/** Who follows a device's plan: nobody, a person who is reminded, or the device itself. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";
import type { Appliance, Battery } from "../view";

export function follower({ voice }: Scene, { control }: Appliance | Battery): string | null {
  if (!control) return null;
  const { level, paused, status } = control;
  if (level === "advice") return voice.say("control_advice");
  if (paused) return voice.say("control_paused");
  const astray = status === "changed_by_hand" || status === "failed";
  return voice.say(`control_${astray ? status : level}`);
}

/** Opens Home Assistant's own dialog for the device's Control select. */
export function controlButton({ voice }: Scene, { control }: Appliance | Battery) {
  if (!control?.entity) return nothing;
  const detail = { entityId: control.entity };
  const open = ({ target }: Event) =>
    target?.dispatchEvent(
      new CustomEvent("hass-more-info", { bubbles: true, composed: true, detail }),
    );
  return html`<button class="action" @click=${open}>${voice.say("control")}</button>`;
}
