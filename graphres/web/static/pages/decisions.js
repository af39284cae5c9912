// What curators have decided, and the way back.

import * as api from "../api.js";
import { h } from "../dom.js";
import { dotted, to, when } from "../format.js";
import { signature, summary, withdraw } from "../parts/deciding.js";
import { button } from "../parts/dialogs.js";
import { card, heading, pager, searchForm } from "../parts/layout.js";
import { empty } from "../parts/states.js";

const SIZE = 30;
const LABELS = {
  merge: "Same",
  differ: "Different",
  split: "Split",
  name: "Name",
  move: "Moved",
  skip: "Skipped",
  staff: "Staff",
  "not-staff": "Not staff",
  "same-paper": "One paper",
  "different-papers": "Two papers",
  "skip-papers": "Skipped",
  "same-institution": "Joined",
  "different-institutions": "Parted",
};

export async function decisions({ query: { q, offset }, signal, reload }) {
  const page = await api.getPage("/decisions", { q, undone: true, offset, limit: SIZE }, signal);
  const head = heading(
    "Decisions",
    "A decision outranks the model, and lasts through every run until it is undone.",
    signature(),
    searchForm("Search decisions", "decisions", q),
  );
  if (!page.total && q)
    return [head, empty("search", `No decision has “${q}”`, "Try a surname, or who decided.")];
  if (!page.total) {
    const start = h("a.button.primary", { href: "#/review" }, "Start reviewing");
    return [
      head,
      empty(
        "pen",
        "No decisions yet",
        "Your answers, splits and renamings are listed here.",
        start,
      ),
    ];
  }
  return [
    head,
    card(
      null,
      h(
        "ul.rows.decisions",
        page.decisions.map((decision) => row(decision, page.details, reload)),
      ),
    ),
    pager(page, SIZE, (offset) => to.page("decisions", { q, offset })),
  ];
}

function row(decision, details, reload) {
  const { id, kind, by, at, note, first, second, authors, waiting, undone_by, undone_at } =
    decision;
  const ofPeople = authors.length ? to.author(first[0]) : to.paper(first[0]);
  const href = kind.includes("institution") ? to.institution(authors[0]) : ofPeople;
  const undo = () => withdraw(id).then(() => reload());
  const sides = [first[0], second[0]].map((mention) => details[mention]).filter(Boolean);
  return h(
    undone_at ? "li.row.undone" : "li.row",
    h(kind === "merge" ? "span.badge.good" : "span.badge", LABELS[kind] ?? kind),
    h(
      "div.grow",
      waiting ? h("span.name", summary(decision)) : h("a.name", { href }, summary(decision)),
      sides.map((detail) => h("p.meta.side", detail)),
      waiting && h("p", h("span.badge", "Waiting"), ` ${waiting}.`),
      note && h("p", note),
      h(
        "p.meta",
        dotted(by, when(at), id, undone_at && `undone by ${undone_by}, ${when(undone_at)}`),
      ),
    ),
    !undone_at && button("Undo", undo, `Undo: ${summary(decision)}`),
  );
}
