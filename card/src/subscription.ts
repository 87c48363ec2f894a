import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Connection } from "./hass";
import type { NoView, View } from "./view";

const RETRY_MILLISECONDS = 5000;

/** Holds the newest view for as long as the card is on the page. */
export class PlanSubscription implements ReactiveController {
  view: View | NoView = { status: "loading" };
  /** From the loss of the connection until the next view, which may be long after it is back. */
  outdated = false;
  private connection?: Connection;
  private onPage = false;
  private cancel?: () => void;

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController(this);
  }

  use(connection: Connection): void {
    if (connection === this.connection) return;
    this.stop();
    this.connection = connection;
    if (this.onPage) this.start();
  }

  hostConnected(): void {
    this.onPage = true;
    this.start();
  }

  hostDisconnected(): void {
    this.onPage = false;
    this.stop();
  }

  private stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }

  // The connection could resubscribe by itself, but it gives up for good if Home Assistant is
  // back before the integration is.
  private start(): void {
    const { connection } = this;
    if (!connection) return;
    let retry: number | undefined;
    let wanted = true;
    let sameSocket = true;
    const restart = () => {
      this.stop();
      this.start();
    };
    const onNewSocket = () => {
      sameSocket = false;
      this.outdated = true;
      restart();
    };
    const subscribed = connection
      .subscribeMessage<View | NoView>(
        (view) => wanted && this.show(view),
        { type: "wattwhen/subscribe_plan" },
        { resubscribe: false },
      )
      .catch(() => {
        if (wanted) retry = window.setTimeout(restart, RETRY_MILLISECONDS);
      });
    connection.addEventListener("ready", onNewSocket);
    this.cancel = () => {
      wanted = false;
      clearTimeout(retry);
      connection.removeEventListener("ready", onNewSocket);
      // On a new socket, the old subscription's number may be somebody else's.
      subscribed.then((unsubscribe) => (sameSocket ? unsubscribe?.() : undefined)).catch(() => {});
    };
  }

  private show(view: View | NoView): void {
    this.view = view;
    this.outdated = false;
    this.host.requestUpdate();
  }
}
