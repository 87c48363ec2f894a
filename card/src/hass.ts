/** The parts of Home Assistant's frontend that the card uses. */

export interface Locale {
  language: string;
  number_format: string;
  time_format: "language" | "system" | "12" | "24";
  time_zone: "local" | "server";
}

export type Message = { type: string } & Record<string, unknown>;

export interface Connection {
  subscribeMessage<T>(
    onEvent: (event: T) => void,
    message: { type: string },
    options: { resubscribe: boolean },
  ): Promise<() => Promise<void>>;
  sendMessagePromise<T>(message: Message): Promise<T>;
  addEventListener(event: "ready", listener: () => void): void;
  removeEventListener(event: "ready", listener: () => void): void;
}

export interface Hass {
  connection: Connection;
  connected: boolean;
  locale: Locale;
  config: { time_zone: string };
  dockedSidebar?: string;
  user?: { is_admin: boolean };
  entities: Record<string, { device_id?: string; platform?: string } | undefined>;
  callService(domain: string, action: string, data: object): Promise<unknown>;
}
