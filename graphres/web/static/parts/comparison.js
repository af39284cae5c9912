// Two profiles side by side, and the evidence on whether they are one person.

import { h } from "../dom.js";
import { count, dotted, paperOf, percent, sentence, title, to, years } from "../format.js";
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

/** `asked` holds the reasons that the last run gave for asking, if it did. */
export function comparison(explanation, asked = []) {
  const { profiles, sides } = explanation;
  const traits = profiles.map(traitsOf);
  return h(
    "div.comparison",
    h(
      "section.card.pair",
      { "aria-label": "The two candidates" },
      profiles.map((profile, side) => identity(profile, side, traits[1 - side])),
      bridge(...profiles),
      profiles.map((profile, side) => papers(profile, side, sides[side][0], traits[1 - side])),
    ),
    evidence(explanation, asked),
  );
}

/** What the other side is marked for having too. */
function traitsOf({ papers, affiliations, emails, orcids }) {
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
    ...affiliations.map((a) => a.name),
    ...emails,
    ...orcids,
  ];
  return { words: new Set(words.filter((word) => !PLAIN.has(word))), wholes: new Set(wholes) };
}

const marked = (text, other, shown = text) => (other.wholes.has(text) ? h("mark", shown) : shown);

function identity(profile, side, other) {
  const places = profile.affiliations.toSorted(
    (a, b) => other.wholes.has(b.name) - other.wholes.has(a.name) || b.papers - a.papers,
  );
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
    ),
    places
      .slice(0, 2)
      .map((place) => h("p.clamp", { title: place.name }, marked(place.name, other))),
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

function evidence({ probability, constraint, reasons, kind, waterfall: parts }, asked) {
  const more = asked.filter((reason) => !reasons.some((known) => topic(known) === topic(reason)));
  return h(
    "aside.card.evidence",
    h("h2", "Evidence"),
    h("p.verdict", h("strong", percent(probability)), " likely to be one person"),
    constraint && kind === "different" && notice("warn", `Kept apart: ${constraint}.`),
    waterfall(parts),
    h(
      "ul.reasons",
      [...reasons, ...more].map((reason) => h("li", sentence(reason))),
    ),
  );
}

/** Reasons on one topic differ only in their examples. */
const topic = (reason) => reason.split(":")[0].replace(/^(same|like).* names?$/, "name");
