/** Every control is an offer: a button that shows its price, and that it is under way. */

import { html, nothing } from "lit";
import { ifDefined } from "lit/directives/if-defined.js";
import { repeat } from "lit/directives/repeat.js";
import type { Offer, Owner, Scene } from "../scene";
import { capitalised } from "../voice";

type Offers = (Offer | false | null | undefined)[];

export function button(scene: Scene, owner: Owner, offer: Offer, kind = "action") {
  const { label, call, chosen, priced } = offer;
  const allowed = scene.mayControl(call.entity);
  return html`
    <button
      class=${kind}
      ?disabled=${!allowed}
      aria-pressed=${ifDefined(chosen)}
      aria-busy=${scene.requests.isPending(call)}
      @click=${() => chosen || scene.take(owner, offer)}
    >
      ${capitalised(label)} ${priced && allowed && !chosen ? price(scene, owner, offer) : nothing}
      ${offer.note ? html`<small>${offer.note}</small>` : nothing}
    </button>
  `;
}

/** A grid of buttons. Their size is fixed, so that none moves when its price comes. */
export function tiles(scene: Scene, owner: Owner, offers: Offers, more: unknown = nothing) {
  return html`
    <div class="tiles">
      ${repeat(
        offers.flatMap((offer) => offer || []),
        ({ label }) => label,
        (offer) => button(scene, owner, offer, "tile"),
      )}
      ${more}
    </div>
  `;
}

export function titled(title: string, content: unknown) {
  return html`<fieldset><legend>${title}</legend>${content}</fieldset>`;
}

export function toggle(scene: Scene, owner: Owner, entity: string, on: boolean, label: string) {
  const action = on ? "switch.turn_off" : "switch.turn_on";
  return switchFor(scene, owner, on, { label, call: { action, entity } });
}

export function switchFor(scene: Scene, owner: Owner, on: boolean, offer: Offer) {
  return html`
    <button
      class="chip"
      role="switch"
      ?disabled=${!scene.mayControl(offer.call.entity)}
      aria-checked=${on}
      aria-busy=${scene.requests.isPending(offer.call)}
      @click=${() => scene.take(owner, offer)}
    >
      <ha-icon .icon=${on ? "mdi:check-circle" : "mdi:circle-outline"}></ha-icon>
      ${offer.label}
    </button>
  `;
}

/** Opens Home Assistant's own dialog for an entity. */
export function moreInfo(entityId: string | null | undefined, label: string) {
  const open = ({ target }: Event) =>
    target?.dispatchEvent(
      new CustomEvent("hass-more-info", { bubbles: true, composed: true, detail: { entityId } }),
    );
  return entityId ? html`<button class="action" @click=${open}>${label}</button>` : nothing;
}

/** Takes back the latest thing that was done to a device from this card. */
export function undoOffer({ requests, voice }: Scene, owner: Owner): Offer | undefined {
  const call = requests.undo(owner.id);
  return call && { label: voice.say("undo_request"), call };
}

function price(scene: Scene, { id }: Owner, { call, cost, onlyFrees }: Offer) {
  if (typeof cost === "number") return amount(scene, cost);
  const { value, state } = scene.tryOut<{ extra_cost: number | null }>({
    type: "wattwhen/preview",
    device: id,
    action: call.action.replace("wattwhen.", ""),
    data: call.data,
  });
  if (state === "loading") return html`<small class="awaited" aria-hidden="true">…</small>`;
  if (onlyFrees) return amount(scene, Math.min(value?.extra_cost ?? 0, 0));
  // A price that could not be told must not read as no cost.
  const extra = value?.extra_cost ?? null;
  return extra === null
    ? html`<small>${scene.voice.say("cost_unknown")}</small>`
    : amount(scene, extra);
}

function amount({ view, voice }: Scene, extra: number) {
  if (Math.abs(extra) < view.trifle) return nothing;
  return html`<small>${extra > 0 ? "+" : ""}${voice.money(extra)}</small>`;
}
