import type { ReactiveControllerHost } from "lit";
import type { Connection } from "./hass";
import type { Tradeoff, View } from "./view";

/** Each choice's bill and CO₂. They take five solves, so they are fetched only when shown. */
export class Comparison {
  options: Tradeoff[] | "loading" | "failed" = "loading";
  private fetchedFor?: string;

  constructor(private readonly host: ReactiveControllerHost) {}

  /** Fetches the figures, unless those at hand are for the same hours, prices and runs. */
  async follow(connection: Connection, view: View): Promise<void> {
    const subject = JSON.stringify([
      view.slots.map(({ start, price }) => [start, price]),
      view.appliances.map(({ id, start, ready_by }) => [id, start === null, ready_by]),
      view.batteries.map(({ id, target, plugged_in }) => [id, target, plugged_in]),
    ]);
    if (subject === this.fetchedFor) return;
    this.fetchedFor = subject;
    const options = await connection
      .sendMessagePromise<{ options: Tradeoff[] }>({ type: "wattwhen/tradeoffs" })
      .then(
        (reply) => reply.options,
        () => "failed" as const,
      );
    if (subject !== this.fetchedFor) return;
    this.options = options;
    this.host.requestUpdate();
  }

  forget(): void {
    this.options = "loading";
    this.fetchedFor = undefined;
  }
}
