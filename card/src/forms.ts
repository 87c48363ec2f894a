/** Opens Wattwhen's forms, which Home Assistant lets only its own settings page do. */

export const SETTINGS = "/config/integrations/integration/wattwhen";

const LOOK_EVERY_MILLISECONDS = 100;
const LOOKS = 100;
const DIALOG = "dialog-data-entry-flow";

/**
 * Goes to the settings, presses the button that adds a kind of device, and comes back afterwards.
 * Should a later frontend hide that button from us, the user is left on the page that has it.
 */
export async function openForm(kind: string): Promise<void> {
  const from = location.pathname;
  navigate(SETTINGS, "pushState");
  for (let look = 0; look < LOOKS && location.pathname === SETTINGS; look++) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MILLISECONDS));
    const button = findButton(document, kind);
    if (button) {
      returnAfterwards(from);
      return button.click();
    }
  }
}

function returnAfterwards(path: string): void {
  const onClosed = (event: Event) => {
    if ((event as CustomEvent).detail?.dialog !== DIALOG) return;
    window.removeEventListener("dialog-closed", onClosed);
    // The dialog first takes its own entry out of the browser's history.
    setTimeout(() => {
      if (location.pathname.startsWith("/config/")) navigate(path, "replaceState");
    }, LOOK_EVERY_MILLISECONDS);
  };
  window.addEventListener("dialog-closed", onClosed);
}

function navigate(path: string, how: "pushState" | "replaceState"): void {
  history[how](null, "", path);
  window.dispatchEvent(new CustomEvent("location-changed", { detail: {} }));
}

function findButton(root: Document | ShadowRoot, kind: string): HTMLElement | undefined {
  type Candidate = HTMLElement & { flowType?: string; disabled?: boolean };
  for (const element of root.querySelectorAll<Candidate>("*")) {
    if (element.flowType === kind && !element.disabled) return element;
    const inside = element.shadowRoot && findButton(element.shadowRoot, kind);
    if (inside) return inside;
  }
  return undefined;
}
