import type { Scale } from "./scale";
import type { View } from "./view";
import type { Voice } from "./voice";

/** All that a part of the card draws from, and all that it can do. */
export interface Scene {
  view: View;
  voice: Voice;
  scale: Scale;
  now: number;
  mayConfigure: boolean;
  /** The slot that the user points at, counted among those on show. */
  cursor: number | undefined;
  moveCursor(slot: number | undefined): void;
  isOpen(panel: string): boolean;
  toggle(panel: string): void;
  /** Tells whether it worked. If not, Home Assistant has shown the user why. */
  act(action: `${string}.${string}`, entity: string, data?: object): Promise<boolean>;
}
