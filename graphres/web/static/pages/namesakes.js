// All who could bear one name, as cards: merge several, or move papers among them.

import * as api from "../api.js";
import { fill, h, onKeys } from "../dom.js";
import { count, dotted, title, to, years } from "../format.js";
import { commit, look, noteField, signature } from "../parts/deciding.js";
import { ask, attempt, field, select } from "../parts/dialogs.js";
import { facts, growing, heading, orcid, otherSpellings, pager } from "../parts/layout.js";
import { objections, warning } from "../parts/objections.js";
import { empty } from "../parts/states.js";
import { kept } from "../storage.js";

const SIZE = 60;
const NEW_AUTHOR = "new author"; // no author has this id

export async function namesakes({ id: name, query: { offset }, signal, reload, entitle }) {
  const since = await look(signal);
  const page = await api.getPage("/namesakes", { name, offset, limit: SIZE }, signal);
  entitle(name);
  if (!page.total) return empty("search", `Nobody goes by “${name}”`, "Try the surname alone.");
  const briefs = page.namesakes.map(({ author }, at) => brief(author, page.offset + at + 1));
  const stored = kept(`ticks of ${name}`, { people: [], papers: [] });
  // The ticked authors by id, and the author of each ticked paper by its mention, from any page.
  const people = new Map(stored.read().people);
  const papers = new Map(stored.read().papers);
  const bar = h("div.selection", { role: "group", "aria-label": "Your selection", hidden: true });
  const clear = () => (stored.clear(), reload());
  const decide = (wish, shown) => commit(wish, clear, { since, shown });

  async function merge() {
    const chosen = [...people.values()].sort((a, b) => b.papers - a.papers);
    const against = await objections(chosen);
    const total = chosen.reduce((sum, author) => sum + author.papers, 0);
    const values = await ask({
      title: `Merge ${count(chosen.length, "author")}`,
      text: `These become one author with ${count(total, "paper")}:`,
      fields: [
        h(
          "ul",
          chosen.map((author) => h("li", described(author))),
        ),
        warning(against),
        noteField(),
      ],
      confirm: against.length ? "Merge anyway" : "Merge",
      danger: against.length > 0,
    });
    const [a, b, ...more] = chosen.map((author) => author.id);
    if (values) await decide({ kind: "merge", a, b, more, ...values }, [...people.keys()]);
  }
  async function move() {
    const owners = new Map([...papers.values()].map((author) => [author.id, author]));
    const [only] = owners.size === 1 ? owners.values() : [];
    const known = new Map([...people, ...briefs.map((author) => [author.id, author])]);
    known.delete(only?.id);
    const options = new Map([
      ["", "Choose…"],
      ...[...known].map(([id, author]) => [id, described(author)]),
    ]);
    if (only?.papers > papers.size) options.set(NEW_AUTHOR, "A new author");
    const targets = select("to", options, people.size === 1 ? [...people.keys()][0] : "");
    targets.required = true;
    const values = await ask({
      title: `Move ${count(papers.size, "paper")}`,
      fields: [field("To", targets), noteField()],
      confirm: "Move",
    });
    if (!values) return;
    const wish = values.to === NEW_AUTHOR ? { kind: "split" } : { kind: "move", to: values.to };
    await decide({ ...wish, mentions: [...papers.keys()], note: values.note }, [
      ...owners.keys(),
      values.to,
    ]);
  }
  const action = (text, work) =>
    h("button.button.primary", { onclick: (event) => attempt(event.currentTarget, work) }, text);
  const [ticked, merging, moving] = [h("span.grow"), action("Merge", merge), action("Move", move)];
  fill(bar, ticked, h("button.button", { onclick: clear }, "Clear"), merging, moving);
  function update() {
    stored.write({ people: [...people], papers: [...papers] });
    const [who, what] = [count(people.size, "author"), count(papers.size, "paper")];
    fill(ticked, `${dotted(people.size && who, papers.size && what)} chosen`);
    bar.hidden = !people.size && !papers.size;
    merging.hidden = people.size < 2;
    moving.hidden = !papers.size;
  }
  const box = (ticks, key, author, label) =>
    h("input", {
      type: "checkbox",
      "aria-label": `Choose ${label}`,
      checked: ticks.has(key),
      onchange: () => (ticks.delete(key) || ticks.set(key, author), update()),
    });
  const cardOf = (namesake, at) => {
    const author = briefs[at];
    const paperBox = (paper) => box(papers, paper.mention, author, title(paper.title));
    return card(namesake, author.label, box(people, author.id, author, author.label), paperBox);
  };
  // The bar comes after every card, which is a long way by Tab.
  onKeys({ m: () => [merging, moving].find((button) => !button.hidden)?.click() }, signal);
  update();

  return [
    heading(
      name,
      `${count(page.total, "author")} could bear this name. Tick authors to merge them, or papers to move them, and press M.`,
      signature(),
    ),
    h("ul.namesakes", page.namesakes.map(cardOf)),
    pager(page, SIZE, (offset) => to.name(name, { offset })),
    bar,
  ];
}

/** What is kept of an author who is ticked. */
const brief = ({ id, name, papers, orcids, institutions }, number) => ({
  id,
  name,
  label: `${number}. ${name}`,
  papers: papers.length,
  orcid: orcids[0],
  place: institutions[0]?.name,
});

const described = ({ label, papers, place }) => dotted(label, count(papers, "paper"), place);

function card({ author, subjects }, label, authorBox, paperBox) {
  const row = (paper) =>
    h(
      "li.row",
      paperBox(paper),
      h(
        "span.grow",
        h("a.title", { href: to.paper(paper.paper) }, title(paper.title)),
        h("span.meta", dotted(paper.year, paper.venue)),
      ),
    );
  const places = author.institutions.slice(0, 3);
  return h(
    "li.card",
    h(
      "div.line",
      authorBox,
      h("h2.grow", h("a", { href: to.author(author.id) }, label)),
      h(
        "span.meta.fixed",
        dotted(count(author.papers.length, "paper"), years(author.papers.map((p) => p.year))),
      ),
    ),
    facts({
      Also: otherSpellings(author).slice(0, 4).join(" · "),
      ORCID: author.orcids.map(orcid),
      At: places.map((place) => dotted(place.name, years(place.years))),
      Subjects: subjects.join(", "),
      With: author.coauthors
        .slice(0, 4)
        .map((coauthor) => coauthor.name)
        .join("; "),
    }),
    growing(h("ul.rows.papers"), author.papers, row, 2),
  );
}
