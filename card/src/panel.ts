import { html, LitElement, nothing, unsafeCSS } from "lit";
import { property } from "lit/decorators.js";
import { SETTINGS } from "./forms";
import type { Hass } from "./hass";
import panelStyle from "./styles/panel.css";
import { wordsOf } from "./words";

/** The page behind Wattwhen's entry in the sidebar: the card, under a toolbar. */
export class WattwhenPanel extends LitElement {
  static override styles = unsafeCSS(panelStyle);

  @property({ attribute: false }) hass?: Hass;
  @property({ attribute: false }) narrow = false;

  protected override render() {
    const { hass } = this;
    if (!hass) return nothing;
    const words = wordsOf(hass.locale.language);
    const menu = html`
      <button aria-label=${words.menu} @click=${this.toggleMenu}><ha-icon icon="mdi:menu"></ha-icon></button>
    `;
    const settings = html`
      <a href=${SETTINGS} aria-label=${words.settings} title=${words.settings}>
        <ha-icon icon="mdi:cog-outline"></ha-icon>
      </a>
    `;
    return html`
      <header>
        ${this.narrow || hass.dockedSidebar === "always_hidden" ? menu : nothing}
        <h1>Wattwhen</h1>
        ${hass.user?.is_admin ? settings : nothing}
      </header>
      <main><wattwhen-card .hass=${hass} .isPage=${true}></wattwhen-card></main>
    `;
  }

  private toggleMenu(): void {
    this.dispatchEvent(new Event("hass-toggle-menu", { bubbles: true, composed: true }));
  }
}
