// Choose years and types, and take out the report and every export.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { sentence, to } from "../format.js";
import { checkbox, field } from "../parts/dialogs.js";
import {
  downloadButton,
  fetchForStaff,
  fetchReport,
  fileName,
  narrowing,
} from "../parts/downloads.js";
import { card, heading } from "../parts/layout.js";
import { typeBoxes, yearsField } from "../parts/narrowing.js";
import { noPapers } from "../parts/states.js";
import { kept, staffList } from "../storage.js";
import { pending } from "./overview.js";

const GROUPS = {
  graph: ["The coauthor map", "For VOSviewer, Gephi or Cytoscape.", "coauthor-map"],
  bibliography: ["The papers", "Each once, with one name for each author.", "papers"],
  table: [
    "The author of every name",
    "A row for each name in each of your records.",
    "author-of-each-name",
  ],
};

const last = kept("results", {});

export async function results({ query, signal }) {
  const [library, formats, { tables }, { institutions }, staff] = await Promise.all([
    api.get("/overview", {}, signal),
    api.get("/export/formats", {}, signal),
    api.get("/export/tables", {}, signal),
    api.get("/institutions", { limit: 100 }, signal),
    staffList.read(),
  ]);
  if (!library.papers) return noPapers();
  const earlier = { ...last.read(), ...query };
  const text = (name, more) => h("input", { name, value: earlier[name], maxlength: 300, ...more });
  const form = h(
    "form.card.stack",
    { onsubmit: (event) => event.preventDefault(), oninput: () => draw() },
    h("h2", "Which papers"),
    yearsField(earlier.years),
    typeBoxes(earlier.types?.split(",").filter(Boolean) ?? []),
    h("p.meta", "Authors are still told apart on all papers."),
    h("h2", "The report"),
    field("Its title", text("title", { placeholder: "Optional" })),
    field(
      "Only one institution’s papers",
      text("institution", { list: "names", placeholder: "All" }),
    ),
    h(
      "datalist",
      { id: "names" },
      institutions.map(({ name }) => h("option", { value: name })),
    ),
    staff && checkbox("staff", `Only the people of ${staff.name}`, earlier.staff),
  );
  const files = h("div.stack");
  function draw() {
    const data = new FormData(form);
    const { type, ...choices } = {
      ...Object.fromEntries(data),
      types: data.getAll("type").join(","),
    };
    last.write(choices);
    history.replaceState(null, "", to.page("results"));
    fill(files, reportCard(choices), exportCards(choices, formats, tables, staff));
  }
  draw();
  return [
    heading("Results", "Every file is made when you ask for it, with all decisions so far."),
    pending(library),
    h("div.columns.narrow-first", form, files),
  ];
}

function reportCard(choices) {
  const view = () => open(`/report${api.queryString(choices)}`); // a plain link would lose the token
  return card(
    "The report",
    h("p.meta", "One file to hand on, with figures, charts, a map, and how far to trust them."),
    h(
      "div.actions",
      h("button.button.primary", { onclick: view }, "View the report"),
      downloadButton("Report", fileName("report", choices, "html"), () => fetchReport(choices)),
    ),
  );
}

function exportCards(choices, formats, tables, staff) {
  const query = narrowing(choices);
  const exported = (label, stem, extension, more) =>
    downloadButton(label, fileName(stem, choices, extension), () =>
      api.download("/export", { ...query, ...more }),
    );
  const group = ([takes, [title, about, stem]]) => [
    h("h3", title),
    h("p.meta", about),
    h(
      "div.actions",
      Object.entries(formats)
        .filter(([, format]) => format.takes === takes)
        .map(([format, { label, extension }]) => exported(label, stem, extension, { format })),
    ),
  ];
  const roster = () => fetchForStaff("/roster", { ...query, format: "xlsx" });
  const changes = () => api.download("/changes", { format: "xlsx" });
  return [
    card(
      "For Excel",
      h("p.meta", "The workbook has all tables, the open questions, and a paragraph on methods."),
      h(
        "div.actions",
        exported("Workbook", "authors-and-papers", "xlsx", { format: "xlsx" }),
        staff && downloadButton("Staff publications", fileName("staff", choices, "xlsx"), roster),
        downloadButton("Changes of the last run", "changes.xlsx", changes),
      ),
      h("p.meta", "Or one table, as CSV."),
      h(
        "div.actions",
        tables.map((table) => exported(sentence(table), table, "csv", { format: "csv", table })),
      ),
    ),
    card("For other programs", Object.entries(GROUPS).map(group)),
  ];
}
