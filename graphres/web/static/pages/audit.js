// Check authors that were drawn at random, and read what that says of the whole library.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, dotted, number, title, when } from "../format.js";
import { curator, signature } from "../parts/deciding.js";
import { ask, attempt, button, field, select, toast } from "../parts/dialogs.js";
import { card, facts, growing, heading, outside } from "../parts/layout.js";
import { empty, noPapers, notice } from "../parts/states.js";
import { inPageWords } from "../remedies.js";
import { kept } from "../storage.js";

const NAMESAKES = 10; // shown at first
const OWN = { "": "Same person", wrong: "Someone else", unsure: "Cannot tell" };
const OTHER = { "": "Someone else", missing: "Same person", unsure: "Cannot tell" };
const ESTIMATES = {
  precision: ["Precision", "of an author’s papers are their own"],
  recall: ["Recall", "of a person’s papers are under one author"],
  wholly_right: ["Wholly right", "of authors have no wrong and no missing paper"],
};

const answered = kept("audited", []); // the ids of the questions answered in this tab

export const latestAudit = (signal) =>
  api
    .get("/audit", {}, signal)
    .catch((error) => (error.kind === "not_found" ? null : Promise.reject(error)));

export async function audit({ signal, reload }) {
  const status = await latestAudit(signal);
  const lead = "Check a random sample of authors, to learn how right the whole library is.";
  if (!status) {
    if (!(await api.get("/overview", {}, signal)).authors) return noPapers();
    const text = "Review first, since an audit measures the library as it is when you begin.";
    const begin = button("Begin an audit", () => draw(reload));
    begin.classList.add("primary");
    return [heading("Audit", lead), empty("check", "No audit yet", text, begin)];
  }
  const [question] = await api.get("/audit/questions", { limit: 1 }, signal);
  const mine = answered.read().filter((id) => id.startsWith(`${status.id}.`));
  async function undo() {
    await api.remove(answerPath(mine.pop()), { by: curator() });
    answered.write(mine);
    await reload();
  }
  const done = "Its estimates go into the report.";
  const results = h("a.button.primary", { href: "#/results" }, "See the results");
  return [
    heading(
      "Audit",
      `${number(status.questions - status.open)} of ${count(status.questions, "question")} answered`,
      signature(),
      mine.length && button("Undo the last answer", undo),
      button("New audit", () => draw(reload)),
    ),
    status.stale.length &&
      notice(
        "warn",
        `This describes the library as it was. Since then: ${status.stale.join("; ")}`,
      ),
    h(
      "div.columns",
      question
        ? form(question, reload)
        : card(null, empty("check", "The audit is complete", done, results)),
      estimates(status),
    ),
  ];
}

const answerPath = (id) => `/audit/questions/${encodeURIComponent(id)}/answer`;

async function draw(reload) {
  const size = h("input", {
    name: "sample",
    type: "number",
    min: 1,
    max: 2000,
    value: 100,
    required: true,
  });
  const fields = [
    field("How many authors", size, "You can stop at any time. More give a surer estimate."),
  ];
  const values = await ask({ title: "Begin an audit", fields, confirm: "Draw them" });
  if (!values) return;
  await api.post("/audit", {}, { sample: Number(values.sample) });
  await reload();
}

function form({ id, anchor, author, namesakes, unlisted }, reload) {
  const own = author.papers.filter((paper) => paper.mention !== anchor);
  const lead = author.papers.find((paper) => paper.mention === anchor);
  const others = h("ul.stack");
  const submit = h("button.button.primary", "Save, and go on");
  async function save() {
    const answer = { wrong: [], missing: [], unsure: [], by: curator() };
    for (const [mention, verdict] of new FormData(element)) answer[verdict]?.push(mention);
    answer.unread = namesakes.length - others.children.length;
    try {
      const { corrections, notes } = await api.post(answerPath(id), {}, answer);
      answered.write([...answered.read(), id]);
      const made = corrections.filter((outcome) => outcome.decision).length;
      if (made || notes.length)
        toast(dotted(made && `${count(made, "correction")} made.`, ...notes));
    } catch (error) {
      if (error.kind !== "contradiction") throw error;
      toast(`Your answer was not stored. ${error.message}`, { bad: true });
    }
    await reload();
    scrollTo(0, 0);
  }
  const element = h(
    "form.stack",
    { onsubmit: (event) => (event.preventDefault(), attempt(submit, save)) },
    card(`Think of the person who wrote this as ${lead.name}`, h("ul.rows", paperRow(lead))),
    own.length &&
      card(
        "Did that person write these too?",
        h(
          "ul.rows",
          own.map((paper) => paperRow(paper, OWN)),
        ),
      ),
    namesakes.length &&
      card(
        "Is any of these namesakes the same person?",
        growing(others, namesakes, namesake, NAMESAKES),
        unlisted && h("p.meta", `${number(unlisted)} more are too unlikely to list.`),
      ),
    h("div.actions", submit, h("span.meta", "Leave the choices as they are if all is right.")),
  );
  return element;
}

function verdict(name, options, label) {
  const control = select(name, options, "");
  control.classList.add("verdict-choice");
  control.ariaLabel = label;
  return control;
}

const paperRow = (paper, options) =>
  h(
    "li.row.top-aligned",
    h(
      "div.grow",
      h(
        "p.title",
        paper.doi
          ? outside(`https://doi.org/${encodeURIComponent(paper.doi)}`, title(paper.title))
          : title(paper.title),
      ),
      h("p.meta", dotted(paper.name, paper.year, paper.venue, paper.orcid, paper.email)),
      paper.affiliations.length && h("p.meta.clamp", paper.affiliations.join("; ")),
      paper.coauthors.length && h("p.meta.clamp", `With ${paper.coauthors.join("; ")}`),
    ),
    options && verdict(paper.mention, options, `Who wrote ${title(paper.title)}`),
  );

function namesake({ name, papers }) {
  const rows = papers.map((paper) => paperRow(paper, OTHER));
  const list = h("ul.rows");
  const all = verdict(null, OTHER, `All papers of ${name}`);
  const shown = growing(list, rows, (row) => row, 2);
  all.addEventListener("change", () => {
    list.append(...rows); // so that each is seen, and is part of the form
    shown[1].hidden = true;
    for (const control of list.querySelectorAll("select")) control.value = all.value;
  });
  return h(
    "li.namesake",
    h(
      "div.line",
      h("h3.grow", `${name} · ${count(papers.length, "paper")}`),
      papers.length > 1 && all,
    ),
    shown,
  );
}

const share = (value) => `${Number((100 * value).toFixed(1))}%`;

function estimates(status) {
  const figure = ([key, [label, meaning]]) => {
    const { value, low, high } = status[key];
    return [
      h("h3", label),
      h("p.verdict", h("strong", `${share(low)} to ${share(high)}`)),
      h("p.meta", `${meaning}; ${share(value)} in the sample`),
    ];
  };
  const level = `${Math.round(100 * status.level)} audits of 100`;
  return card(
    "The estimates so far",
    status.counted
      ? [
          Object.entries(ESTIMATES).map(figure),
          h("p.meta", `The true figure lies in its range in ${level}.`),
        ]
      : h("p.meta", "They appear with your first answer."),
    status.cautions.map((caution) => notice("warn", inPageWords(caution))),
    facts({
      Drawn: when(status.at),
      Checked: `${number(status.counted)} of ${count(status.sample, "author")}`,
      "With faults": `${status.faulty}`,
    }),
  );
}
