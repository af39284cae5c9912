// Papers or records beside each other, with the words in which they differ marked.

import { h } from "../dom.js";
import { title, to } from "../format.js";
import { facts } from "./layout.js";

const WORD = /([\p{L}\p{N}]+)/u;
const FIELDS = {
  Authors: (paper) => (paper.names ?? paper.mentions.map((mention) => mention.name)).join("; "),
  Year: (paper) => `${paper.year ?? ""}`,
  Venue: (paper) => paper.venue,
  DOI: (paper) => paper.doi ?? "",
};

/** The text, with the words marked that the other lacks. What only one side has is no difference. */
export function differing(text, other) {
  const known = new Set(other.toLowerCase().split(WORD));
  const differs = (part) => other && WORD.test(part) && !known.has(part.toLowerCase());
  return text.split(WORD).map((part) => (differs(part) ? h("mark.differs", part) : part));
}

export function fieldsBeside(paper, other) {
  const value = (of) => of(paper) && h("span", differing(of(paper), of(other)));
  const values = Object.entries(FIELDS).map(([term, of]) => [term, value(of)]);
  return facts({ ...Object.fromEntries(values), From: paper.sources.join(", ") });
}

export const duplicate = (a, b) => [
  h("section.card.pair", { "aria-label": "The two papers" }, side(a, b, 0), side(b, a, 1)),
  h("p.meta.legend", h("mark.differs", "Marked"), " words are not in the other paper."),
];

const side = (paper, other, number) =>
  h(
    `div.identity.side-${number}`,
    h(
      "h2",
      h("span.letter", "AB"[number]),
      h("a", { href: to.paper(paper.id) }, differing(title(paper.title), other.title)),
    ),
    fieldsBeside(paper, other),
    paper.abstract && h("p.meta", paper.abstract),
  );
