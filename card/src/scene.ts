import type { Message } from "./hass";
import type { Answer } from "./questions";
import type { Call, Requests } from "./requests";
import type { Scale } from "./scale";
import type { View } from "./view";
import type { Voice } from "./voice";

/** Whose button it is: a device's, or the home's. */
export interface Owner {
  id: string;
  name: string;
}

export const HOME: Owner = { id: "home", name: "Wattwhen" };

/** Something that one tap does. */
export interface Offer {
  label: string;
  call: Call;
  undo?: Call;
  /** What the toast says was done, if not the label. */
  done?: string;
  /** Its effect on the bill is worked out and shown. Only for a device's own actions. */
  priced?: boolean;
  /** That effect, where the plan has it already. */
  cost?: number | null;
  /** It only gives the plan more room, so a higher bill would be chance and is not shown. */
  onlyFrees?: boolean;
  /** What else to know before the tap. */
  note?: string | false;
  /** For one of several choices: whether it is the one in force. */
  chosen?: boolean;
}

/** All that a part of the card draws from, and all that it can do. */
export interface Scene {
  view: View;
  voice: Voice;
  scale: Scale;
  now: number;
  online: boolean;
  mayConfigure: boolean;
  requests: Requests;
  /** The slot that the user points at, counted among those on show. */
  cursor: number | undefined;
  moveCursor(slot: number | undefined): void;
  /** What the user has unfolded or picked on this card, which Home Assistant does not know of. */
  recall<T>(key: string, otherwise: T): T;
  remember(key: string, value: unknown): void;
  mayControl(entity: string | null): boolean;
  take(owner: Owner, offer: Offer): void;
  /** Asks what takes no planning to answer. */
  lookUp<T>(message: Message, stamp?: string): Answer<T>;
  /** Asks what Wattwhen must plan again to answer. The usual stamp is the present plan's. */
  tryOut<T>(message: Message, stamp?: string): Answer<T>;
}
