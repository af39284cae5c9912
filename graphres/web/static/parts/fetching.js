// Fetch records from OpenAlex: first what it would bring, and then the fetch itself.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, percent } from "../format.js";
import { inPageWords } from "../remedies.js";
import { kept } from "../storage.js";
import { ask, attempt, checkbox, field, select } from "./dialogs.js";
import { notice } from "./states.js";
import { typeBoxes, yearsField } from "./narrowing.js";

const SUBJECTS = {
  institution: ["An institution", "Its name, or its id from ror.org."],
  author: ["One person", "Their ORCID."],
  search: ["A topic", "Words in titles, abstracts and full texts."],
  dois: ["A list of DOIs", "One a line."],
};
const CHOICE = /\b(0[a-z0-9]{6}\d\d) \(([^;]*)\)/g; // as an ambiguous name lists them

const last = kept("fetch", { by: "institution", what: "", children: "on", types: [] });

export function fetchForm(started) {
  const earlier = last.read();
  const labels = Object.entries(SUBJECTS).map(([value, [label]]) => [value, label]);
  const by = select("by", new Map(labels), earlier.by);
  const what = h("textarea", { name: "what", required: true }, earlier.what);
  const hint = h("span");
  const children = checkbox("children", "Include its units, such as a hospital", earlier.children);
  const submit = h("button.button.primary", "Count the works");
  const problem = h("div");
  function adapt() {
    fill(hint, SUBJECTS[by.value][1]);
    what.rows = by.value === "dois" ? 6 : 1;
    children.hidden = by.value !== "institution";
  }
  by.addEventListener("change", adapt);
  what.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || by.value === "dois") return;
    event.preventDefault();
    form.requestSubmit();
  });
  adapt();

  const choice = ([, id, name]) =>
    h(
      "button.button",
      { type: "button", onclick: () => ((what.value = id), form.requestSubmit()) },
      name,
    );
  async function send() {
    const data = new FormData(form);
    const values = { ...Object.fromEntries(data), types: data.getAll("type") };
    last.write(values);
    fill(problem);
    try {
      if (await planAndStart(values)) started();
    } catch (error) {
      const choices = [...error.message.matchAll(CHOICE)].map(choice);
      const shown = choices.length
        ? notice("warn", [h("p", "Which one do you mean?"), h("div.actions", choices)])
        : notice("bad", error.message);
      fill(problem, shown);
    }
  }
  const form = h(
    "form.card.stack",
    { onsubmit: (event) => (event.preventDefault(), attempt(submit, send)) },
    h("p", "OpenAlex is an open database of publications. This asks it over the internet."),
    field("Fetch the works of", by),
    field("Which", what, hint),
    children,
    yearsField(earlier.years),
    typeBoxes(earlier.types),
    checkbox("missing", "Go on if some works do not come", earlier.missing),
    problem,
    h("div.actions", submit),
  );
  return form;
}

async function planAndStart({ by, what, children, years, types, missing }) {
  const subject = by === "dois" ? what.split("\n") : what.trim();
  const wanted = { [by]: subject, children: Boolean(children), years: years || null, types };
  const plan = await api.post("/fetch/plan", {}, wanted);
  if (!plan.works) throw new Error(`OpenAlex has no works. ${plan.subject}.`);
  const { share_of_budget: cost, share_left: left } = plan;
  const budget = `It takes ${percent(cost)} of the day’s budget, of which ${percent(left)} is left.`;
  const fields = [
    cost !== null && h("p", budget),
    cost > left &&
      notice("warn", "It will stop when that is spent. Fetch again tomorrow to go on."),
    plan.is_large && notice("warn", "This is a very large fetch, which may take hours."),
    plan.notes.map((note) => h("p.meta", inPageWords(note))),
  ];
  const title = `Fetch ${count(plan.works, "work")}?`;
  if (!(await ask({ title, text: `${plan.subject}.`, fields, confirm: "Fetch" }))) return false;
  await api.post("/fetch", { large: true, accept_missing: Boolean(missing) }, wanted);
  return true;
}
