// An institution in a list, and two of them side by side.

import { h } from "../dom.js";
import { count, dotted, title, to } from "../format.js";
import { facts, outside } from "./layout.js";

export const placeOf = ({ city, country }) => [city, country].filter(Boolean).join(", ");
export const rorLink = (ror) =>
  ror && outside(`https://ror.org/${encodeURIComponent(ror.slice(-9))}`, ror);

export const institutionRow = (institution) =>
  h(
    "li",
    h(
      "a.row",
      { href: to.institution(institution.id) },
      h("span.grow", h("span.name", institution.name), h("span.meta", placeOf(institution))),
      h("span.meta.fixed", count(institution.papers, "paper")),
    ),
  );

export const twoInstitutions = (views) =>
  h("section.card.pair", { "aria-label": "The two institutions" }, views.map(side));

const side = ({ institution, spellings, authors, papers }, number) =>
  h(
    `div.identity.side-${number}`,
    h(
      "h2",
      h("span.letter", "AB"[number]),
      h("a", { href: to.institution(institution.id) }, institution.name),
    ),
    h("p.meta", dotted(placeOf(institution), count(institution.papers, "paper"))),
    facts({
      ROR: rorLink(institution.ror),
      Written: spellings.slice(0, 5),
      People: authors.map((author) => author.name).join("; "),
      Papers: papers.slice(0, 3).map((paper) => dotted(title(paper.title), paper.year)),
    }),
  );
