// How an author was formed: each merge, in order, with its reasons.

import { h } from "../dom.js";
import { count, dotted, paperOf, percent, sentence, title, to } from "../format.js";
import { growing } from "./layout.js";
import { empty } from "./states.js";
import { EXPERTS } from "./waterfall.js";

const METHODS = {
  ensemble: "By the evidence",
  orcid: "By ORCID",
  email: "By e-mail",
  claim: "By a claim",
  curator: "By a curator",
};

export function formation({ steps }) {
  if (!steps.length)
    return empty("books", "One mention", "This author was merged with no other mention.");
  const lead = `${count(steps.length + 1, "mention")} became one author in ${count(steps.length, "merge")}. Each is shown by the two papers that tell it best.`;
  return [h("p.meta", lead), growing(h("ol.steps"), steps, step, 25)];
}

function step({ a, b, a_title, b_title, probability, method, reasons, scores }) {
  const paper = (mention, text) => h("a.title", { href: to.paper(paperOf(mention)) }, title(text));
  const experts = Object.entries(EXPERTS).map(
    ([key, name]) => key in scores && `${name} ${percent(scores[key])}`,
  );
  return h(
    "li",
    h(
      "div.line",
      h("strong", METHODS[method] ?? `By ${method}`),
      probability < 1 &&
        h(probability < 0.7 ? "span.badge.warn" : "span.badge", percent(probability)),
      h("span.grow"),
      h("a", { href: to.page("compare", { a, b }) }, "Examine"),
    ),
    h("div.joined", paper(a, a_title), paper(b, b_title)),
    h("p.meta", sentence(reasons.join("; "))),
    h("p.meta", dotted(...experts)),
  );
}
