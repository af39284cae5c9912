// Two profiles side by side, and the evidence on whether they are one person.

import { h } from "../dom.js";
import { count, dotted, listed, paperOf, percent, sentence, title, to, years } from "../format.js";
import { bridge } from "./bridge.js";
import { growing, orcid, otherSpellings } from "./layout.js";
import { notice } from "./states.js";
import { waterfall } from "./waterfall.js";

const WORD = /([\p{L}\p{N}]{4,})/u;
const TYPICAL = 0.1; // the share of titles that must have a word
const PLAIN = new Set(
  "about after among based between from into over that their through towards under using what when with".split(
    " ",
  ),
);

/** `misfit` says in what the paper of B is unlike the others, if that is why it is shown. */
export function comparison(explanation, misfit = []) {
  const { profiles, sides } = explanation;
  const traits = profiles.map(traitsOf);
  return h(
    "div.comparison",
    h(
      "section.card.pair",
      { "aria-label": "The two candidates" },
      profiles.map((profile, side) => identity(profile, side, traits[1 - side])),
      bridge(explanation),
      profiles.map((profile, side) => papers(profile, side, sides[side][0], traits[1 - side])),
    ),
    evidence(explanation, misfit),
  );
}

/** What the other side is marked for having too. */
function traitsOf({ papers, institutions, emails, orcids }) {
  const wordsOf = (paper) =>
    paper.title
      .toLowerCase()
      .split(WORD)
      .filter((part) => WORD.test(part));
  const uses = Map.groupBy(papers.flatMap(wordsOf), (word) => word);
  // In hundreds of titles nearly every word turns up once, and marking all would say nothing.
  const words = [...uses.keys()].filter((word) => uses.get(word).length >= TYPICAL * papers.length);
  const wholes = [
    ...papers.map((paper) => paper.venue),
    ...institutions.map((place) => place.name),
    ...emails,
    ...orcids,
  ];
  return { words: new Set(words.filter((word) => !PLAIN.has(word))), wholes: new Set(wholes) };
}

const marked = (text, other, shown = text) => (other.wholes.has(text) ? h("mark", shown) : shown);

function identity(profile, side, other) {
  // The latest two, and any that the other side has.
  const places = profile.institutions.filter(({ name }, at) => at < 2 || other.wholes.has(name));
  const spellings = otherSpellings(profile).slice(0, 3).join(" · ");
  return h(
    `div.identity.side-${side}`,
    h("h2", h("span.letter", "AB"[side]), h("a", { href: to.author(profile.id) }, profile.name)),
    h(
      "p.meta",
      dotted(
        count(profile.papers.length, "paper"),
        years(profile.papers.map((p) => p.year)),
        spellings && `also ${spellings}`,
      ),
      " · ",
      h("a", { href: to.name(profile.name) }, "namesakes"),
    ),
    places
      .slice(0, 4)
      .map(({ name, years: used }) =>
        h("p.clamp", { title: name }, marked(name, other), h("span.meta", ` ${years(used)}`)),
      ),
    profile.orcids.slice(0, 2).map((id) => h("p.meta", "ORCID ", marked(id, other, orcid(id)))),
    profile.emails.slice(0, 2).map((email) => h("p.meta", marked(email, other))),
  );
}

/** The paper in question first, then those most like the other side's. */
function papers(profile, side, lead, other) {
  const parts = (paper) => title(paper.title).split(WORD);
  const common = (word) => other.words.has(word.toLowerCase());
  const rank = (paper) =>
    paper.paper === paperOf(lead) ? 2 : parts(paper).filter(common).length / parts(paper).length;
  const ranked = profile.papers.map((paper) => [rank(paper), paper]).sort((a, b) => b[0] - a[0]);
  const row = ([, paper]) =>
    h(
      "li",
      h(
        "a.title",
        { href: to.paper(paper.paper) },
        parts(paper).map((part) => (common(part) ? h("u", part) : part)),
      ),
      h(
        "p.meta.clamp",
        paper.year && `${paper.year}`,
        paper.year && paper.venue && " · ",
        paper.venue && marked(paper.venue, other),
      ),
    );
  return h(
    `div.works.side-${side}`,
    h("h3", `Papers of ${"AB"[side]}`),
    growing(h("ul"), ranked, row, 4),
  );
}

function evidence(explanation, misfit) {
  const { probability, constraint, rule, reasons, against, kind } = explanation;
  const list = (tone, heading, items) =>
    items.length &&
    h(
      `section.reasons.${tone}`,
      h("h3", heading),
      h(
        "ul",
        items.map((reason) => h("li", sentence(reason))),
      ),
    );
  const apart = kind === "different" ? "Kept apart, whatever the evidence" : "One author, although";
  const together =
    kind === "same" ? "Joined, whatever the evidence" : "Two authors, in spite of this";
  const aspects = listed(misfit);
  return h(
    "aside.card.evidence",
    h("h2", "Evidence"),
    h("p.verdict", h("strong", percent(probability)), " likely to be one person"),
    constraint && notice("warn", `${apart}: ${constraint}.`),
    rule && notice(kind === "same" ? "good" : "warn", `${together}: ${rule}.`),
    aspects && notice("warn", `B is unlike the other papers in its ${aspects}.`),
    waterfall(explanation.waterfall),
    list("for", "For one person", reasons),
    list("against", "For two people", against),
  );
}
