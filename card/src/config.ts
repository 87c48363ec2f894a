/** The card's options, and the visual editor's form for them. */

import type { Hass } from "./hass";
import type { Device, View } from "./view";
import { fill, wordsOfPage } from "./words";

const HOURS = { min: 6, max: 48 };

export interface Config {
  title?: string;
  hours?: number;
  devices?: string[];
}

/** Throws an error that the dashboard shows in place of the card. */
export function checkConfig({ hours, devices }: Config): void {
  const words = wordsOfPage();
  if (hours != null && !(hours >= HOURS.min && hours <= HOURS.max)) {
    throw new Error(fill(words.bad_hours, HOURS));
  }
  if (devices != null && !Array.isArray(devices)) {
    throw new Error(words.bad_devices);
  }
}

export function configForm() {
  const words = wordsOfPage();
  const labels = { title: words.option_title, hours: words.option_hours, devices: words.devices };
  const helpers = { title: undefined, hours: words.hours_help, devices: words.devices_help };
  type Field = { name: keyof Config };
  return {
    schema: [
      { name: "title", selector: { text: {} } },
      { name: "hours", selector: { number: { ...HOURS, mode: "box" } } },
      {
        name: "devices",
        selector: { device: { multiple: true, filter: { integration: "wattwhen" } } },
      },
    ],
    computeLabel: ({ name }: Field) => labels[name],
    computeHelper: ({ name }: Field) => helpers[name],
  };
}

/** Leaves out the devices that the card was not asked to show. */
export function withChosenDevices(view: View, { devices }: Config, hass: Hass): View {
  if (!devices?.length) return view;
  const chosen = ({ entities }: Device) =>
    Object.values(entities).some((id) =>
      devices.includes(hass.entities[id ?? ""]?.device_id ?? ""),
    );
  return {
    ...view,
    appliances: view.appliances.filter(chosen),
    batteries: view.batteries.filter(chosen),
    switched: view.switched.filter(chosen),
  };
}
