// Authors by any spelling.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, to } from "../format.js";
import { describe } from "../parts/describing.js";
import { authorRow, card, heading, pager } from "../parts/layout.js";
import { empty } from "../parts/states.js";

const SIZE = 20;

export async function search({ query: { q, offset }, signal }) {
  const page = await api.getPage("/authors", { q, offset, limit: SIZE }, signal);
  if (!page.total && q) {
    return empty(
      "search",
      `Nobody goes by “${q}”`,
      "Try the surname alone, another spelling, an institution, an ORCID, an e-mail address or a source’s author id.",
    );
  }
  if (!page.total) {
    return empty(
      "people",
      "No authors yet",
      "They appear once papers are added and resolved.",
      h("a.button.primary", { href: "#/add" }, "Add papers"),
    );
  }
  const total = count(page.total, "author");
  const rows = page.authors.map((author) => authorRow(author));
  if (q) describe(page.authors, rows, signal);
  return [
    heading(
      "Authors",
      q
        ? `${total} ${page.institution ? "at" : "for"} “${q}”`
        : `${total}, those with most papers first`,
      q &&
        !page.institution &&
        page.total > 1 &&
        h("a.button", { href: to.name(q) }, "Side by side"),
    ),
    card(null, h("ul.rows", rows)),
    pager(page, SIZE, (offset) => to.page("authors", { q, offset })),
  ];
}
