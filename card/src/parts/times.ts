/**
 * Picks a time: a few buttons, and a list for any other hour. It lists moments, since a time field
 * would follow neither the profile's clock format nor its time zone, and could not tell today from
 * tomorrow.
 */

import { html } from "lit";
import type { Offer, Owner, Scene } from "../scene";
import { capitalised } from "../voice";
import { tiles } from "./buttons";

interface Times {
  likely: number[];
  chosen: number | undefined;
  /** The whole hours that the list offers. */
  others: number[];
  offer(time: string): Partial<Offer> & Pick<Offer, "call">;
  /** Goes back to the time in the settings. */
  usual: Offer | false;
}

export function times(scene: Scene, owner: Owner, { likely, chosen, others, offer, usual }: Times) {
  const { voice, now } = scene;
  const offerAt = (time: number): Offer => ({
    label: voice.moment(time, now),
    chosen: time === chosen,
    priced: true,
    ...offer(new Date(time).toISOString()),
  });
  const shown = [...new Set(chosen ? [...likely, chosen] : likely)].sort((a, b) => a - b);
  const pick = (event: Event) => {
    const list = event.target as HTMLSelectElement;
    scene.take(owner, offerAt(Number(list.value)));
    list.value = "";
  };
  const list = html`
    <div class="tile list">
      <span aria-hidden="true">${voice.say("other_time")}</span>
      <select
        aria-label=${voice.say("other_time")}
        ?disabled=${!scene.mayControl(offerAt(now).call.entity)}
        @change=${pick}
      >
        <option value="" selected hidden>${voice.say("other_time")}</option>
        ${others.map(
          (time) =>
            html`<option value=${time}>${capitalised(voice.day(time, now))} ${voice.clock.time(time)}</option>`,
        )}
      </select>
    </div>
  `;
  return tiles(scene, owner, [...shown.map(offerAt), usual], list);
}
