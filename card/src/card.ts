import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from "lit";
import { property, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { Comparison } from "./comparison";
import { type Config, checkConfig, configForm, withChosenDevices } from "./config";
import type { Hass } from "./hass";
import { applianceLane } from "./parts/appliance";
import { batteryLane } from "./parts/battery";
import { headline } from "./parts/headline";
import { legend } from "./parts/legend";
import { notices, placeholder } from "./parts/notices";
import { signals } from "./parts/signals";
import { totals } from "./parts/totals";
import { axis } from "./parts/track";
import { TRADEOFFS, tradeoffs } from "./parts/tradeoffs";
import { Scale } from "./scale";
import type { Scene } from "./scene";
import cardStyle from "./styles/card.css";
import controlsStyle from "./styles/controls.css";
import lanesStyle from "./styles/lanes.css";
import timelineStyle from "./styles/timeline.css";
import { PlanSubscription } from "./subscription";
import type { View } from "./view";
import { Voice } from "./voice";

const TICK_MILLISECONDS = 30_000;
// Below more rows than this, the axis above them has scrolled out of sight.
const ROWS_PER_AXIS = 5;

/** Most changes to `hass` are of other entities, and the plan comes by subscription. */
function matters(hass?: Hass, old?: Hass): boolean {
  const keys = ["connection", "locale", "config", "entities", "user"] as const;
  return keys.some((key) => hass?.[key] !== old?.[key]);
}

export class WattwhenCard extends LitElement {
  static override styles = [cardStyle, controlsStyle, timelineStyle, lanesStyle].map(unsafeCSS);
  static getConfigForm = configForm;

  @property({ attribute: false, hasChanged: matters }) hass?: Hass;
  @state() private config: Config = {};
  @state() private cursor?: number;

  private readonly plan = new PlanSubscription(this);
  private readonly comparison = new Comparison(this);
  private readonly openPanels = new Set<string>();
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
    return 8 + ("slots" in view ? 1.5 * (view.appliances.length + view.batteries.length) : 0);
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
    if ("slots" in view && this.openPanels.has(TRADEOFFS)) {
      void this.comparison.follow(hass.connection, view);
    }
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
              ? this.renderPlan(this.scene(hass, voice, view))
              : placeholder(voice, view.status, hass.user?.is_admin === true)
          }
        </div>
      </ha-card>
    `;
  }

  private renderPlan(scene: Scene) {
    const { view } = scene;
    if (!scene.scale.slots.length) return notices(scene);
    const devices = [...view.appliances, ...view.batteries];
    return html`
      ${notices(scene)} ${headline(scene)}
      <div class="timeline">
        ${signals(scene)} ${axis(scene)}
        ${repeat(
          devices,
          ({ id }) => id,
          (device) =>
            "periods" in device ? batteryLane(scene, device) : applianceLane(scene, device),
        )}
        ${devices.length > ROWS_PER_AXIS ? axis(scene) : nothing} ${legend(scene)}
      </div>
      ${totals(scene)} ${devices.length ? tradeoffs(scene, this.comparison.options) : nothing}
      ${view.attribution.length ? html`<p class="credit">${view.attribution.join(" · ")}</p>` : nothing}
    `;
  }

  private scene(hass: Hass, voice: Voice, wholeView: View): Scene {
    const now = Date.now();
    const view = withChosenDevices(wholeView, this.config, hass);
    const scale = new Scale(view, this.config.hours, now, voice.clock);
    return {
      view,
      voice,
      scale,
      now,
      mayConfigure: hass.user?.is_admin === true,
      cursor: this.cursor === undefined ? undefined : Math.min(this.cursor, scale.slots.length - 1),
      moveCursor: (slot) => {
        this.cursor = slot;
      },
      isOpen: (panel) => this.openPanels.has(panel),
      toggle: (panel) => this.toggle(panel),
      act: (action, entity, data) => this.act(action, { entity_id: entity, ...data }),
    };
  }

  private toggle(panel: string): void {
    if (!this.openPanels.delete(panel)) this.openPanels.add(panel);
    if (panel === TRADEOFFS) this.comparison.forget();
    this.requestUpdate();
  }

  private async act(action: string, data: object): Promise<boolean> {
    const [domain = "", name = ""] = action.split(".");
    try {
      await this.hass?.callService(domain, name, data);
      return true;
    } catch {
      // The controls go back to the plan's state.
      this.requestUpdate();
      return false;
    }
  }
}
