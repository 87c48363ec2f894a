/** All that a kind of device tells the card. Its lane, headline, legend and reasons follow. */

import type { Call } from "../requests";
import type { Offer } from "../scene";
import type { Device } from "../view";
import type { Word } from "../words";

/** What comes next for a device. The headline shows it unless the device sees to it by itself. */
export interface Task {
  rank: "due" | "now" | "load" | "order" | "under_way" | "suggestion";
  at: number;
  words: string;
  hint?: string | false;
  offer?: Offer | false;
}

export interface Row {
  device: Device;
  /** The target of its actions. */
  entity: string | null;
  icon: string;
  active: boolean;
  summary: (string | false | null | undefined)[];
  /** Beside its name. */
  corner: unknown;
  track: "runs" | "levels" | null;
  drawing: unknown;
  /** The class of each mark in its drawing, and its word in the legend. */
  marks: (readonly [string, Word] | false)[];
  task: Task | null;
  warning?: string | false | null;
  /** Its summary already says what it cannot meet, so no notice repeats that. */
  isExplained?: boolean;
  remedies?: Offer[];
  /** Whether a saving is looked for while it is folded. Each costs a solve at every new plan. */
  hasTip: boolean;
  restsAtNight?: boolean;
  /** What takes back a call that a reason offers. */
  undoOf(call: Call): Call | undefined;
  /** Both are drawn only while it is unfolded. */
  controls(): unknown;
  figures(): unknown;
}
