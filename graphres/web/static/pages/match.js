// Whose paper is this? Rank the library's authors for an outside paper, storing nothing.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted, percent, sentence, title, to } from "../format.js";
import { field } from "../parts/dialogs.js";
import { dropzone } from "../parts/dropzone.js";
import { card, growing, heading, tabs } from "../parts/layout.js";
import { empty, notice, skeleton } from "../parts/states.js";

const WAYS = { paste: "Paste", type: "Type", file: "PDF or file" };
const EXAMPLE = `@article{ostrel2024,
  author = {Ostrel, M. and Yarrow, B.},
  title = {Methane flux from rewetted peat},
  year = 2024
}`;

// The last question and answer, still there after a look at a candidate.
const kept = { values: {}, matches: null };

export async function match({ query: { way = "paste" }, signal }) {
  await api.get("/jobs", {}, signal); // to ask for the token before anything is typed
  const hint = "Each name on the paper is set against the authors of the library.";
  const results = h(
    "div.stack",
    { "aria-live": "polite" },
    kept.matches ? papers(kept.matches) : card(null, empty("people", "No paper yet", hint)),
  );
  let latest;

  async function send(body, name) {
    const mine = (latest = api.post("/match", { name, top: 3 }, body));
    fill(results, card(null, skeleton(4)));
    const content = await mine.then(
      ({ matches }) => papers((kept.matches = matches)),
      (error) => notice("bad", error.message),
    );
    if (mine !== latest) return;
    const { top } = fill(results, content).getBoundingClientRect();
    if (top > innerHeight / 2) results.scrollIntoView();
  }
  const inputs = {
    paste: () => pasted(send),
    type: () => typed(send),
    file: () =>
      dropzone(
        {
          text: "Drop a PDF here, or choose a file",
          hint: "Its first page gives the title and the authors.",
          signal,
        },
        ([file]) => send(file, file.name),
      ),
  };
  if (!Object.hasOwn(inputs, way)) way = "paste";
  return [
    heading("Whose paper is this?", "Try a paper that is not in the library. Nothing is stored."),
    h(
      "div.columns.even",
      card(
        null,
        tabs("Ways to give a paper", WAYS, way, (way) => to.page("match", { way })),
        inputs[way](),
      ),
      results,
    ),
  ];
}

function form(fields, send) {
  const element = h(
    "form.stack",
    fields,
    h("div.actions", h("button.button.primary", "Find the authors")),
  );
  for (const control of element.elements)
    if (control.name) control.value = kept.values[control.name] ?? "";
  element.addEventListener("input", ({ target }) => (kept.values[target.name] = target.value));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    send(Object.fromEntries(new FormData(element)));
  });
  return element;
}

function pasted(send) {
  const box = h("textarea.code", {
    name: "text",
    rows: 11,
    required: true,
    spellcheck: "false",
    placeholder: EXAMPLE,
  });
  return form(field("BibTeX, RIS or JSON", box), ({ text }) =>
    send(new Blob([text]), "Pasted text"),
  );
}

function typed(send) {
  const fields = [
    field(
      "Authors",
      h("textarea", { name: "authors", rows: 4, required: true }),
      "One a line. An affiliation may follow, after a semicolon.",
    ),
    field("Title", h("input", { name: "title" })),
    h(
      "div.split",
      field("Venue", h("input", { name: "venue" })),
      field("Year", h("input", { name: "year", type: "number", min: 1000, max: 2999 })),
    ),
  ];
  const person = (line) => ({
    name: line.split(";")[0],
    affiliation: line.split(";").slice(1).join(";").trim(),
  });
  return form(fields, ({ authors, year, ...rest }) => {
    const people = authors.split("\n").filter((line) => line.trim());
    send({ ...rest, year: Number(year) || null, authors: people.map(person) }, "Typed record");
  });
}

function papers(matches) {
  if (!matches.length) return notice("warn", "No person is named on that paper.");
  const groups = [...Map.groupBy(matches, (match) => match.paper).values()];
  return groups.map((group) =>
    card(title(group[0].title), growing(h("ol.matches"), group, mention, 30)),
  );
}

function mention({ name, author_id, candidates, unsure }) {
  const row = ({ author, probability, constraint, reasons, against }) =>
    h(
      "li",
      h(
        author.id === author_id ? "a.candidate.chosen" : "a.candidate",
        { href: to.author(author.id) },
        h(
          "span.grow",
          h("span.name", author.name),
          h("span.meta", dotted(count(author.papers, "paper"), constraint && sentence(constraint))),
          !constraint && reasons.length && h("span.meta", `For: ${reasons.join(" · ")}`),
          !constraint && against.length && h("span.meta", `Against: ${against.join(" · ")}`),
        ),
        h("strong.fixed", constraint ? "Ruled out" : percent(probability)),
      ),
    );
  return h(
    "li",
    h(
      "div.line",
      h("h3.grow", name),
      author_id ? h("span.badge.good", "In the library") : h("span.badge", "Someone new"),
      unsure && h("span.badge", "Unsure"),
    ),
    candidates.length ? h("ul", candidates.map(row)) : h("p.meta", "No author has a like name."),
  );
}
