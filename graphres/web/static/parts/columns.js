// Show the first rows of a table, and let the user say which column holds what.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { sentence } from "../format.js";
import { ask, field, select } from "./dialogs.js";
import { table } from "./layout.js";
import { notice } from "./states.js";

const LABELS = {
  authors: "Authors",
  name: "Full name",
  family: "Family name",
  given: "Given name",
  title: "Title",
  year: "Year",
  venue: "Journal or venue",
  id: "Id",
  doi: "DOI",
  affiliation: "Affiliation",
  department: "Department",
  email: "E-mail",
  orcid: "ORCID",
};
const ENCODINGS = {
  "": "As detected",
  "utf-8": "Unicode (UTF-8)",
  cp1252: "Western European",
  cp1250: "Central European",
  cp1251: "Cyrillic",
  cp1253: "Greek",
  cp1254: "Turkish",
  gb18030: "Chinese, simplified",
  big5: "Chinese, traditional",
  cp932: "Japanese",
  cp949: "Korean",
};

/** Resolves to the `copy` of a file with the `column` and `encoding` chosen, or to null. */
export async function chooseColumns(copy, { staff = false, confirm }) {
  const body = h("div.stack");
  let guessed = {};
  async function show(encoding) {
    try {
      const preview = await api.postFile("/preview", { staff }, { ...copy, encoding, column: [] });
      guessed = preview.columns;
      fill(body, table("The first rows", preview.header, preview.rows), choices(preview));
    } catch (error) {
      guessed = {};
      fill(body, notice("warn", error.message));
    }
  }
  const encodings = select("encoding", ENCODINGS, copy.encoding ?? "");
  encodings.addEventListener("change", () => show(encodings.value));
  await show(copy.encoding);
  const values = await ask({
    title: "Choose the columns",
    text: `These are the first rows of ${copy.name}. Say which column holds what.`,
    fields: [body, field("Characters", encodings, "Change this if letters look wrong above.")],
    confirm,
    wide: true,
  });
  if (!values) return null;
  const { encoding, ...chosen } = values;
  const column = Object.entries(chosen)
    .filter(([name, header]) => header && header !== guessed[name])
    .map(([name, header]) => `${name}=${header}`);
  return { ...copy, column, encoding };
}

function choices({ header, columns }) {
  const headers = header.filter(Boolean).map((cell) => [cell, cell]);
  const choice = (name) => {
    // A column that is recognised is always read, so it can be exchanged but not left out.
    const options = new Map(columns[name] ? headers : [["", "None"], ...headers]);
    const label = LABELS[name] ?? sentence(name.replace("_", " "));
    return field(label, select(name, options, columns[name] ?? ""));
  };
  const usual = Object.keys(LABELS).filter((name) => name in columns);
  const others = Object.keys(columns).filter((name) => !(name in LABELS));
  return [
    h("div.fields", usual.map(choice)),
    h("details", h("summary", "More fields"), h("div.fields", others.map(choice))),
  ];
}
