// Numbers, dates and addresses, as the pages write them.

import { queryString } from "./api.js";

export const number = (n) => n.toLocaleString("en");
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");
export const listed = (items) => new Intl.ListFormat("en-GB").format(items);
export const title = (text) => text || "Untitled";

/** An estimate never reads as 0% or 100%. */
export const percent = (p) => (p > 0.99 ? ">99%" : p < 0.01 ? "<1%" : `${Math.round(100 * p)}%`);

export const when = (iso) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export function years(list) {
  const known = list.filter(Boolean).sort((a, b) => a - b);
  return [...new Set([known[0], known.at(-1)])].filter(Boolean).join("–");
}

export const shorten = (text, most) =>
  [...text].length > most
    ? `${[...text]
        .slice(0, most - 1)
        .join("")
        .trimEnd()}…`
    : text;

export const paperOf = (mention) => mention.slice(0, mention.lastIndexOf(":"));

export const to = {
  page: (name, query) => `#/${name}${queryString(query)}`,
  author: (id, query) => `#/authors/${encodeURIComponent(id)}${queryString(query)}`,
  name: (name, query) => `#/names/${encodeURIComponent(name)}${queryString(query)}`,
  institution: (id, query) => `#/institutions/${encodeURIComponent(id)}${queryString(query)}`,
  paper: (id) => `#/papers/${encodeURIComponent(id)}`,
};
