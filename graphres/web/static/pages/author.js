// One author: papers, coauthors, how they were formed, and the means to correct them.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted, number, percent, title, to, years } from "../format.js";
import { commit, noteField } from "../parts/deciding.js";
import { ask, complain, field } from "../parts/dialogs.js";
import { formation } from "../parts/formation.js";
import { graph } from "../parts/graph.js";
import { icon } from "../parts/icons.js";
import { card, facts, growing, heading, orcid, tabs } from "../parts/layout.js";
import { pick } from "../parts/picking.js";
import { empty } from "../parts/states.js";
import { timeline } from "../parts/timeline.js";
import { kept } from "../storage.js";

const DOUBTFUL = 0.7; // the confidence below which a paper is marked

export async function author({ id, query: { tab = "papers" }, signal, reload, entitle }) {
  const found = await api.get(`/authors/${encodeURIComponent(id)}`, {}, signal);
  if (found.id !== id) history.replaceState(null, "", to.author(found.id, { tab }));
  entitle(found.name);
  const doubtful = found.papers.filter((paper) => paper.confidence < DOUBTFUL);
  const decide = (wish) => commit(wish, reload).catch(complain);
  const views = {
    papers: () => papers(found, found.papers, decide),
    doubtful: () =>
      doubtful.length
        ? papers(found, doubtful, decide)
        : empty("check", "No doubts", "Every paper sits firmly with this author."),
    coauthors: () => coauthors(found, signal),
    formed: () => api.get("/explanation", { a: found.id }, signal).then(formation),
  };
  if (!Object.hasOwn(views, tab)) tab = "papers";
  const [view, alike] = await Promise.all([
    views[tab](),
    api.get("/authors", { q: found.name.slice(0, 500), limit: 6 }, signal),
  ]);
  const labels = {
    papers: "Papers",
    doubtful: `Doubtful (${number(doubtful.length)})`,
    coauthors: "Coauthors",
    formed: "How formed",
  };
  return [
    heading(
      found.name,
      dotted(count(found.papers.length, "paper"), years(found.papers.map((paper) => paper.year))),
      h("button.button", { onclick: () => rename(found, decide) }, icon("pen"), "Rename"),
      h("button.button", { onclick: () => compareWith(found) }, icon("people"), "Compare or merge"),
    ),
    h(
      "div.columns",
      card(
        null,
        tabs("Views", labels, tab, (tab) => to.author(found.id, { tab })),
        view,
      ),
      h(
        "div.stack",
        card(
          "Identity",
          facts({
            Spellings: found.aliases,
            ORCID: found.orcids.map(orcid),
            "E-mail": found.emails,
            Id: h("code", found.id),
          }),
        ),
        found.institutions.length && card("Institutions", timeline(found.institutions)),
        namesakes(
          found,
          alike.authors.filter((other) => other.id !== found.id),
        ),
      ),
    ),
  ];
}

function papers(author, shown, decide) {
  const ticks = kept(`ticks of ${author.id}`, []);
  const isOwn = (mention) => author.papers.some((paper) => paper.mention === mention);
  const chosen = new Set(ticks.read().filter(isOwn));
  const bar = h("div.selection", { hidden: true });
  async function split() {
    const text = `${count(chosen.size, "paper")} will leave ${author.name} and form an author of their own.`;
    const values = await ask({
      title: "Split off",
      text,
      fields: [noteField()],
      confirm: "Split off",
    });
    if (!values) return;
    ticks.clear();
    await decide({ kind: "split", mentions: [...chosen], ...values });
  }
  function toggle(mention) {
    if (!chosen.delete(mention)) chosen.add(mention);
    ticks.write([...chosen]);
    update();
  }
  function update() {
    const button = h(
      "button.button.primary",
      { onclick: split, disabled: chosen.size === author.papers.length },
      "Not this person’s",
    );
    fill(bar, h("span.grow", `${count(chosen.size, "paper")} chosen`), button).hidden =
      !chosen.size;
  }
  const row = (paper) =>
    h(
      "li.row",
      author.papers.length > 1 &&
        h("input", {
          type: "checkbox",
          checked: chosen.has(paper.mention),
          "aria-label": `Choose ${title(paper.title)}`,
          onchange: () => toggle(paper.mention),
        }),
      h(
        "span.grow",
        h("a.title", { href: to.paper(paper.paper) }, title(paper.title)),
        h(
          "span.meta",
          dotted(paper.year, paper.name !== author.name && `as ${paper.name}`, paper.venue),
        ),
      ),
      paper.confidence < DOUBTFUL &&
        h(
          "span.badge.warn",
          { title: "The chance that this paper is with the right author" },
          `${percent(paper.confidence)} sure`,
        ),
    );
  update();
  return [growing(h("ul.rows.papers"), shown, row, 30), bar];
}

async function coauthors(author, signal) {
  if (!author.coauthors.length)
    return empty("people", "No coauthors", "Papers with more than 50 authors make no ties.");
  const network = await api.get(
    "/network",
    { author: author.id, limit: innerWidth < 600 ? 14 : 30 },
    signal,
  );
  const chip = (other) =>
    h(
      "li",
      h("a", { href: to.author(other.id) }, other.name, h("span.meta", number(other.papers))),
    );
  return [graph(network), h("h2", "Papers together"), h("ul.chips", author.coauthors.map(chip))];
}

const candidate = (author, other) =>
  h(
    "li",
    h(
      "a.row",
      { href: to.page("compare", { a: author.id, b: other.id }) },
      h("span.name.grow", other.name),
      h("span.meta.fixed", count(other.papers, "paper")),
    ),
  );

const namesakes = (author, others) =>
  others.length &&
  card(
    "Compare with a like name",
    h(
      "ul.rows",
      others.map((other) => candidate(author, other)),
    ),
    h("p", h("a", { href: to.name(author.name) }, "See all namesakes side by side")),
  );

async function rename(author, decide) {
  const input = h("input", {
    name: "name",
    value: author.name,
    required: true,
    maxlength: 500,
    list: "spellings",
  });
  const spellings = h(
    "datalist",
    { id: "spellings" },
    author.aliases.map((value) => h("option", { value })),
  );
  const fields = [field("Name to show", input), spellings, noteField()];
  const values = await ask({
    title: "Rename",
    text: "The papers keep their own spellings.",
    fields,
    confirm: "Rename",
  });
  if (values) await decide({ kind: "name", author: author.id, ...values });
}

async function compareWith(author) {
  const title = `Compare ${author.name} with…`;
  const other = await pick("authors", { title, label: "Another author", except: author.id });
  if (other) location.assign(to.page("compare", { a: author.id, b: other.id }));
}
