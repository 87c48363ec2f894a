/** Opens Wattwhen's forms, which Home Assistant lets only its own settings page do. */

export const SETTINGS = "/config/integrations/integration/wattwhen";

const LOOK_EVERY_MILLISECONDS = 100;
// A minute, since a slow phone or server may take much of one to load that page for the first time.
const LOOKS = 600;
const DIALOG = "dialog-data-entry-flow";

/** As much as is needed of the elements on that page. None of it is promised to stay. */
type Candidate = HTMLElement & {
  flowType?: string;
  disabled?: boolean;
  data?: { subEntry?: { subentry_id: string } };
  _handleReconfigureSub?: () => void;
};

export function addDevice(kind: string): Promise<void> {
  return openForm(
    ({ flowType, disabled }) => flowType === kind && !disabled,
    (button) => button.click(),
  );
}

export function changeDevice(id: string): Promise<void> {
  return openForm(
    (row) => row.data?.subEntry?.subentry_id === id && row._handleReconfigureSub !== undefined,
    (row) => row._handleReconfigureSub?.(),
  );
}

/**
 * Goes to the settings, presses a button there, and comes back once its form is closed. Should a
 * later frontend hide that button from us, the user is left on the page that has it.
 */
async function openForm(fits: (each: Candidate) => boolean, press: (found: Candidate) => void) {
  const from = location.pathname;
  navigate(SETTINGS, "pushState");
  for (let look = 0; look < LOOKS && location.pathname === SETTINGS; look++) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MILLISECONDS));
    const found = find(document, fits);
    if (found) {
      returnAfterwards(from);
      return press(found);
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

function find(
  root: Document | ShadowRoot,
  fits: (each: Candidate) => boolean,
): Candidate | undefined {
  for (const element of root.querySelectorAll<Candidate>("*")) {
    if (fits(element)) return element;
    const inside = element.shadowRoot && find(element.shadowRoot, fits);
    if (inside) return inside;
  }
  return undefined;
}
