import type { ReactiveControllerHost } from "lit";
import type { Hass } from "./hass";

const UNDONE_WITHIN_MILLISECONDS = 15 * 60_000;

export interface Call {
  action: `${string}.${string}`;
  entity: string | null;
  data?: object;
  /** Follows once this one has worked. */
  next?: Call;
}

/** As Home Assistant sends an error. A lost connection has none of it. */
export interface Failure {
  message?: string;
  translation_key?: string;
  translation_placeholders?: Record<string, string>;
}

/** The actions that are under way, and how each row's latest one went. */
export class Requests {
  private readonly pending = new Map<string, string>();
  private readonly failures = new Map<string, Failure>();
  private readonly undos = new Map<string, { call: Call; until: number }>();
  private awaitingPlan?: string;

  constructor(private readonly host: ReactiveControllerHost) {}

  get busy(): boolean {
    return this.pending.size > 0;
  }

  isPending(call: Call): boolean {
    return this.pending.has(JSON.stringify(call));
  }

  /** Whether a row shows a plan from before its latest request. */
  isBehind(row: string): boolean {
    return this.awaitingPlan === row || [...this.pending.values()].includes(row);
  }

  planHasCome(): void {
    this.awaitingPlan = undefined;
  }

  failure(row: string): Failure | undefined {
    return this.failures.get(row);
  }

  undo(row: string): Call | undefined {
    const undo = this.undos.get(row);
    return undo && Date.now() < undo.until ? undo.call : undefined;
  }

  /** Tells whether it worked. The second tap of a double tap is dropped. */
  async send(hass: Hass, row: string, call: Call, undo?: Call): Promise<boolean> {
    if (this.isPending(call)) return false;
    const key = JSON.stringify(call);
    this.pending.set(key, row);
    this.failures.delete(row);
    this.undos.delete(row);
    this.host.requestUpdate();
    try {
      for (let step: Call | undefined = call; step; step = step.next) {
        const [domain = "", name = ""] = step.action.split(".");
        await hass.callService(domain, name, { entity_id: step.entity, ...step.data });
      }
      this.awaitingPlan = row;
      if (undo) this.undos.set(row, { call: undo, until: Date.now() + UNDONE_WITHIN_MILLISECONDS });
      return true;
    } catch (error) {
      this.failures.set(row, Object(error));
      return false;
    } finally {
      this.pending.delete(key);
      this.host.requestUpdate();
    }
  }
}
