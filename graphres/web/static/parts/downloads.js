// Save the result as a file.

import * as api from "../api.js";
import { h } from "../dom.js";
import { attempt } from "./dialogs.js";
import { icon } from "./icons.js";
import { card } from "./layout.js";

const FORMATS = { csv: "CSV", jsonl: "JSON Lines", graphml: "GraphML", gexf: "GEXF" };

/** A plain link could not carry the token. */
async function save(format) {
  const href = URL.createObjectURL(await api.download("/export", { format }));
  h("a", { href, download: `authors.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function button(format) {
  const onclick = (event) => attempt(event.currentTarget, () => save(format));
  return h("button.button", { onclick }, icon("download"), FORMATS[format]);
}

export const downloads = () =>
  card(
    "Download the result",
    h("p.meta", "The author of every name on every paper"),
    h("div.actions", button("csv"), button("jsonl")),
    h("p.meta", "The coauthor graph, for Gephi or Cytoscape"),
    h("div.actions", button("graphml"), button("gexf")),
  );
