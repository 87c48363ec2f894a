import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Connection, Message } from "./hass";

export interface Answer<T> {
  /** The latest answer, which may be for an earlier stamp. */
  value?: T;
  state: "loading" | "fresh" | "failed";
}

interface Kept {
  stamp: string;
  value?: unknown;
  failed?: boolean;
}

/**
 * Asks Home Assistant for whatever the latest drawing wanted, and for nothing else. The questions
 * go one at a time, so that those of a row that has been folded again are never sent.
 */
export class Questions implements ReactiveController {
  /** Nothing is asked while there is none. */
  connection?: Connection;
  private answers = new Map<string, Kept>();
  private readonly wanted = new Map<string, string>();
  private busy = false;

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController(this);
  }

  /** The question is asked again whenever its stamp changes. */
  ask<T>(message: Message, stamp = ""): Answer<T> {
    const key = JSON.stringify(message);
    this.wanted.set(key, stamp);
    const kept = this.answers.get(key);
    const state = kept?.stamp !== stamp ? "loading" : kept.failed ? "failed" : "fresh";
    return { value: kept?.value as T | undefined, state };
  }

  /** Drops every answer, also one that is on its way. */
  forget(): void {
    this.answers = new Map();
  }

  hostUpdate(): void {
    this.wanted.clear();
  }

  hostUpdated(): void {
    for (const key of this.answers.keys()) if (!this.wanted.has(key)) this.answers.delete(key);
    void this.askNext();
  }

  private async askNext(): Promise<void> {
    const { answers, connection } = this;
    const next = [...this.wanted].find(([key, stamp]) => answers.get(key)?.stamp !== stamp);
    if (this.busy || !next || !connection) return;
    const [key, stamp] = next;
    this.busy = true;
    try {
      answers.set(key, { stamp, value: await connection.sendMessagePromise(JSON.parse(key)) });
    } catch {
      answers.set(key, { stamp, failed: true });
    }
    this.busy = false;
    this.host.requestUpdate();
  }
}
