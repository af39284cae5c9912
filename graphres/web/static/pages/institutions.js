// Institutions: all of them, and one with its spellings, people, papers and partners.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, dotted, percent, title, to, years } from "../format.js";
import { commit, noteField } from "../parts/deciding.js";
import { ask, button } from "../parts/dialogs.js";
import { institutionRow, placeOf, rorLink } from "../parts/institution.js";
import { card, facts, growing, heading, pager, searchForm, tabs } from "../parts/layout.js";
import { pick } from "../parts/picking.js";
import { empty } from "../parts/states.js";

const SIZE = 20;
const MOST = 200; // people, papers or partners of one institution
const DOUBTFUL = 0.7;

export async function institutions({ query: { q, offset }, signal }) {
  const page = await api.getPage("/institutions", { q, offset, limit: SIZE }, signal);
  const lead = `${count(page.total, "institution")}${q ? ` for “${q}”` : ", those with most papers first"}`;
  const none = q ? "Try fewer words." : "They are found in the addresses on papers.";
  return [
    heading("Institutions", lead, searchForm("Search institutions", "institutions", q)),
    page.total
      ? card(null, h("ul.rows", page.institutions.map(institutionRow)))
      : empty("search", "No institution", none),
    pager(page, SIZE, (offset) => to.page("institutions", { q, offset })),
  ];
}

export async function institution({ id, query: { tab }, signal, reload, entitle }) {
  const found = await api.get(`/institutions/${encodeURIComponent(id)}`, { limit: MOST }, signal);
  const own = found.institution;
  entitle(own.name);
  const lists = {
    people: [found.authors, personRow, found.author_count],
    papers: [found.papers, paperRow, own.papers],
    partners: [found.partners, institutionRow, found.partners.length],
  };
  if (!Object.hasOwn(lists, tab)) tab = "people";
  const [items, row, total] = lists[tab];
  const labels = { people: "People", papers: "Papers", partners: "Partners" };
  const related = (label, others) =>
    others.length && card(label, growing(h("ul.rows"), others, institutionRow, 5));
  return [
    heading(
      own.name,
      dotted(placeOf(own), count(own.papers, "paper"), count(found.author_count, "author")),
      h("a.button", { href: to.page("results", { institution: own.id }) }, "Its report"),
      button("Same institution as…", () => join(own, reload)),
    ),
    h(
      "div.columns",
      card(
        null,
        tabs("Views", labels, tab, (tab) => to.institution(own.id, { tab })),
        items.length ? growing(h("ul.rows"), items, row, 20) : h("p.meta", "There are none."),
        total > items.length && h("p.meta", `The first ${items.length}. The workbook has all.`),
      ),
      h(
        "div.stack",
        card("Identity", facts({ ROR: rorLink(own.ror) ?? "Not matched", Id: h("code", own.id) })),
        spellings(found, reload),
        related("Part of", found.parents),
        related("Its units", found.units),
      ),
    ),
  ];
}

const personRow = ({ id, name, papers, first_year, last_year }) =>
  h(
    "li",
    h(
      "a.row",
      { href: to.author(id) },
      h("span.name.grow", name),
      h("span.meta.fixed", dotted(years([first_year, last_year]), count(papers, "paper"))),
    ),
  );

const paperRow = (paper) =>
  h(
    "li.row",
    h("a.title.grow", { href: to.paper(paper.id) }, title(paper.title)),
    paper.confidence < DOUBTFUL && h("span.badge.warn", `${percent(paper.confidence)} sure`),
    h("span.meta.fixed", `${paper.year ?? ""}`),
  );

function spellings({ institution, spellings }, reload) {
  async function part(spelling) {
    const text = `“${spelling}” becomes an institution of its own, apart from ${institution.name}.`;
    const values = await ask({
      title: "Part it?",
      text,
      fields: [noteField()],
      confirm: "Part it",
    });
    const wish = { kind: "different-institutions", a: institution.id, b: spelling };
    if (values) await commit({ ...wish, ...values }, reload);
  }
  const row = (spelling) =>
    h(
      "li.row",
      h("span.grow", spelling),
      spellings.length > 1 &&
        spelling !== institution.name &&
        button("Part", () => part(spelling), `Part ${spelling}`),
    );
  return card("Spellings", growing(h("ul.rows"), spellings, row, 8));
}

async function join(own, reload) {
  const title = `${own.name} is the same as…`;
  const other = await pick("institutions", { title, label: "Another institution", except: own.id });
  if (other) await commit({ kind: "same-institution", a: own.id, b: other.id }, reload);
}
