// Save the result as a file.

import * as api from "../api.js";
import { h } from "../dom.js";
import { attempt } from "./dialogs.js";
import { icon } from "./icons.js";
import { card } from "./layout.js";

const GROUPS = {
  tables: "Authors, papers, mentions, institutions and questions",
  table: "The author of every name in every record",
  graph: "The coauthor map, for VOSviewer, Gephi or Cytoscape",
  bibliography: "The distinct papers, with one name for each author",
};
const TABLES = {
  authors: "Authors",
  papers: "Papers",
  mentions: "Mentions",
  affiliations: "Affiliations",
  institutions: "Institutions",
  countries: "Countries",
};

/** A plain link could not carry the token. */
async function save(query, name) {
  const href = URL.createObjectURL(await api.download("/export", query));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function button(label, query, name) {
  const onclick = (event) => attempt(event.currentTarget, () => save(query, name));
  return h("button.button", { onclick }, icon("download"), label);
}

/** `formats` is the answer of /export/formats. */
export function downloads(formats) {
  const buttons = (group) =>
    Object.entries(formats)
      .filter(([, { takes }]) => takes === group)
      .map(([format, { label, extension }]) => button(label, { format }, `authors.${extension}`));
  const tables = Object.entries(TABLES).map(([table, label]) =>
    button(label, { format: "csv", table }, `${table}.csv`),
  );
  return card(
    "Download the result",
    Object.entries(GROUPS).map(([group, about]) => [
      h("p.meta", about),
      h("div.actions", buttons(group), group === "tables" && tables),
    ]),
  );
}
