import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from "lit";
import { property, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { type Config, checkConfig, configForm, withChosenDevices } from "./config";
import type { Hass } from "./hass";
import { headline } from "./parts/headline";
import { lane } from "./parts/lane";
import { legend } from "./parts/legend";
import { notices, placeholder, planStatus } from "./parts/notices";
import { savings } from "./parts/savings";
import { setUp } from "./parts/set-up";
import { signals } from "./parts/signals";
import { totals } from "./parts/totals";
import { axis } from "./parts/track";
import { tradeoffs } from "./parts/tradeoffs";
import { Questions } from "./questions";
import { Requests } from "./requests";
import { rowsOf } from "./rows";
import { Scale } from "./scale";
import { HOME, type Offer, type Owner, type Scene } from "./scene";
import cardStyle from "./styles/card.css";
import controlsStyle from "./styles/controls.css";
import lanesStyle from "./styles/lanes.css";
import timelineStyle from "./styles/timeline.css";
import { PlanSubscription } from "./subscription";
import type { View } from "./view";
import { capitalised, Voice } from "./voice";

const TICK_MILLISECONDS = 30_000;
const TOAST_MILLISECONDS = 8000;
// Below more rows than this, the axis above them has scrolled out of sight.
const ROWS_PER_AXIS = 5;

/** Most changes to `hass` are of other entities, and the plan comes by subscription. */
function matters(hass?: Hass, old?: Hass): boolean {
  const keys = ["connection", "connected", "locale", "config", "entities", "user"] as const;
  return keys.some((key) => hass?.[key] !== old?.[key]);
}

export class WattwhenCard extends LitElement {
  static override styles = [cardStyle, controlsStyle, timelineStyle, lanesStyle].map(unsafeCSS);
  static getConfigForm = configForm;

  @property({ attribute: false, hasChanged: matters }) hass?: Hass;
  /** On Wattwhen's own page, it also offers to add devices. */
  @property({ attribute: false }) isPage = false;
  @state() private config: Config = {};
  @state() private cursor?: number;

  private readonly plan = new PlanSubscription(this);
  private readonly requests = new Requests(this);
  private readonly lookUps = new Questions(this);
  private readonly trials = new Questions(this);
  private readonly picks = new Map<string, unknown>();
  private voice?: Voice;
  private currency: string | null = null;
  private ticker?: number;

  setConfig(config: Config): void {
    checkConfig(config);
    this.config = config;
  }

  /** The height in rows of 50 pixels, by which masonry dashboards balance their columns. */
  getCardSize(): number {
    const { view } = this.plan;
    if (!("slots" in view)) return 2;
    return 10 + 2 * (view.appliances.length + view.batteries.length + view.switched.length);
  }

  getGridOptions() {
    return { columns: "full", min_columns: 9, rows: "auto" };
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.ticker = window.setInterval(() => this.requestUpdate(), TICK_MILLISECONDS);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearInterval(this.ticker);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { hass } = this;
    if (!hass) return;
    this.plan.use(hass.connection);
    const { view } = this.plan;
    const currency = "slots" in view ? view.currency : null;
    if (changed.has("hass") || currency !== this.currency) {
      this.currency = currency;
      this.voice = new Voice(hass.locale, hass.config.time_zone, currency);
    }
    const planning = "slots" in view && view.planning;
    if (!planning) this.requests.planHasCome();
    const connection = this.online ? hass.connection : undefined;
    this.lookUps.connection = connection;
    // Nothing is solved for a plan that is about to be replaced, or for a page that nobody sees.
    const idle = !planning && !this.requests.busy && !document.hidden;
    this.trials.connection = idle ? connection : undefined;
    if (!connection) this.lookUps.forget();
  }

  private get online(): boolean {
    return this.hass?.connected !== false && !this.plan.outdated;
  }

  protected override render() {
    const { hass, voice } = this;
    if (!hass || !voice) return nothing;
    const { view } = this.plan;
    return html`
      <ha-card .header=${this.config.title} lang=${voice.language}>
        <div class="content">
          ${
            "slots" in view
              ? this.renderPlan(hass, this.scene(hass, voice, view))
              : placeholder(voice, view.status, hass.user?.is_admin === true)
          }
        </div>
      </ha-card>
    `;
  }

  private renderPlan(hass: Hass, scene: Scene) {
    const { view } = scene;
    const rows = rowsOf(scene);
    const isEmpty = !rows.length && !this.config.devices?.length;
    const adding =
      scene.mayConfigure && (this.isPage || isEmpty)
        ? setUp(scene, hass.connection, rows.length)
        : nothing;
    if (!scene.scale.slots.length)
      return html`${planStatus(scene)} ${notices(scene, rows)} ${adding}`;
    return html`
      ${planStatus(scene)} ${headline(scene, rows)} ${notices(scene, rows)}
      <div class="timeline">
        ${signals(scene)} ${axis(scene)}
        ${repeat(
          rows,
          ({ device }) => device.id,
          (row) => lane(scene, row),
        )}
        ${rows.length > ROWS_PER_AXIS ? axis(scene) : nothing} ${legend(scene, rows)}
      </div>
      <div>
        ${totals(scene)} ${rows.length ? [savings(scene), tradeoffs(scene)] : nothing} ${adding}
      </div>
      ${view.attribution.length ? html`<p class="credit">${view.attribution.join(" · ")}</p>` : nothing}
    `;
  }

  private scene(hass: Hass, voice: Voice, wholeView: View): Scene {
    const now = Date.now();
    const view = withChosenDevices(wholeView, this.config, hass);
    const scale = new Scale(view, this.config.hours, now, voice.clock);
    const { online, picks, requests } = this;
    return {
      view,
      voice,
      scale,
      now,
      online,
      requests,
      mayConfigure: hass.user?.is_admin === true,
      cursor: this.cursor === undefined ? undefined : Math.min(this.cursor, scale.slots.length - 1),
      moveCursor: (slot) => {
        this.cursor = slot;
      },
      recall: <T>(key: string, otherwise: T) => (picks.get(key) as T | undefined) ?? otherwise,
      remember: (key, value) => {
        picks.set(key, value);
        this.requestUpdate();
      },
      mayControl: (entity) => online && entity !== null && !view.locked.includes(entity),
      take: (owner, offer) => void this.take(owner, offer),
      lookUp: (message, stamp) => this.lookUps.ask(message, stamp),
      tryOut: (message, stamp = `${view.planned_at}`) => this.trials.ask(message, stamp),
    };
  }

  private async take(owner: Owner, { label, call, undo, done }: Offer): Promise<void> {
    const { hass, voice } = this;
    if (!hass || !voice) return;
    const worked = await this.requests.send(hass, owner.id, call, undo);
    if (owner !== HOME) this.trials.forget();
    this.requestUpdate();
    if (!worked || !undo) return;
    // Home Assistant's toast is at the foot of the screen, under the thumb, wherever the row is.
    const text = voice.say("undo_request");
    const detail = {
      id: "wattwhen",
      message: `${owner.name}: ${capitalised(done ?? label)}`,
      action: { text, action: () => this.take(owner, { label: text, call: undo }) },
      duration: TOAST_MILLISECONDS,
    };
    this.dispatchEvent(
      new CustomEvent("hass-notification", { bubbles: true, composed: true, detail }),
    );
  }
}
