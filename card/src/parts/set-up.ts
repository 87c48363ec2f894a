/** For an administrator: the devices that could be added, those found in the home first. */

import { html, nothing } from "lit";
import { addDevice, SETTINGS } from "../forms";
import type { Connection } from "../hass";
import type { Scene } from "../scene";
import { text } from "../texts";
import { fold } from "./fold";
import { notice } from "./notices";

interface Found {
  kind: string;
  name: string;
}

export function setUp(scene: Scene, connection: Connection, devices: number) {
  const { view, voice, lookUp } = scene;
  const { value } = lookUp<{ kinds: string[]; found: Found[] }>(
    { type: "wattwhen/found" },
    `${devices}`,
  );
  const { kinds = [], found = [] } = value ?? {};
  const addFound = async ({ kind, name }: Found) => {
    // If this fails, the form opens empty.
    await connection
      .sendMessagePromise({ type: "wattwhen/pick_found", kind, name })
      .catch(() => {});
    await addDevice(kind);
  };
  const content = () => html`
    <div class="tiles wide">
      ${found.map(
        (each) => html`
          <button class="tile found" @click=${() => addFound(each)}>${voice.say("add_found", { name: each.name })}</button>
        `,
      )}
      ${kinds.map((kind) => {
        const label = text(scene, `config_subentries.${kind}.initiate_flow.user`);
        return label
          ? html`<button class="tile" @click=${() => addDevice(kind)}>${label}</button>`
          : nothing;
      })}
    </div>
  `;
  const lacksFuse = view.batteries.length > 0 && view.import_limit_kw === null && view.planned_at;
  return html`
    ${fold(scene, {
      key: "set-up",
      icon: "mdi:plus-circle-outline",
      name: voice.say("add_device"),
      summary: found.length ? voice.say("found", { count: found.length }) : nothing,
      content,
      openAtFirst: devices === 0,
    })}
    ${lacksFuse ? notice("info", voice.say("no_fuse"), html`<a href=${SETTINGS}>${voice.say("settings")}</a>`) : nothing}
  `;
}
