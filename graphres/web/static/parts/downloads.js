// Save a result as a file, under a name that says what it holds.

import * as api from "../api.js";
import { h } from "../dom.js";
import { staffList } from "../storage.js";
import { attempt } from "./dialogs.js";
import { icon } from "./icons.js";

/** The choices of the results page, as the API takes them. */
export const narrowing = ({ years, types }) => ({ years, type: types?.split(",") });

export async function fetchReport(choices) {
  const query = { ...narrowing(choices), title: choices.title, institution: choices.institution };
  return choices.staff ? fetchForStaff("/report", query) : api.download("/report", query);
}

export async function fetchForStaff(path, query) {
  const list = await staffList.read();
  if (!list) throw new Error("Add a staff list first.");
  return api.download(path, query, list);
}

/** A button that saves what `get` fetches. A plain link could not carry the token. */
export function downloadButton(label, name, get) {
  async function save() {
    const href = URL.createObjectURL(await get());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
  const onclick = (event) => attempt(event.currentTarget, save);
  return h("button.button", { onclick, title: name }, icon("download"), label);
}

export const fileName = (stem, { years, types }, extension) =>
  `${[stem, years, types]
    .filter(Boolean)
    .join("-")
    .replace(/[^\p{L}\p{N}]+/gu, "-")}.${extension}`;
