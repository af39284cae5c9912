// The whole job in order, with the next step marked.

import { fill, h } from "../dom.js";
import { count, number } from "../format.js";
import { inWords, pays } from "./filters.js";
import { card } from "./layout.js";

const skipped = () => (localStorage.getItem("skipped steps") ?? "").split(",");

function stepsOf({ library, register, staff, remaining, duplicates, doubts, audit }) {
  const pairs = (n, noun) =>
    n ? `${count(n, "pair")} of ${noun} may be the same.` : "No pair is in doubt.";
  const stopping =
    remaining.questions && !pays(remaining) ? " More review will change little." : "";
  return [
    {
      name: "Add papers",
      href: "#/add",
      isDone: true,
      about: `${count(library.papers, "paper")} so far.`,
    },
    {
      name: "Install the register",
      href: "#/add",
      isDone: register.in_use,
      about: register.in_use
        ? "Institutions have their official names."
        : "It gives institutions their official names.",
    },
    {
      name: "Add a staff list",
      href: "#/staff",
      isDone: Boolean(staff),
      about: staff?.name ?? "If you report on your own people.",
    },
    {
      name: "Review duplicates",
      href: "#/review?kind=duplicate",
      isDone: !duplicates,
      about: pairs(duplicates, "papers"),
    },
    {
      name: "Review people",
      href: "#/review",
      isDone: !pays(remaining),
      about: `${inWords(remaining)}.${stopping}`,
    },
    {
      name: "Review institutions",
      href: "#/review?kind=institution",
      isDone: !doubts,
      about: pairs(doubts, "institutions"),
    },
    {
      name: "Audit",
      href: "#/audit",
      isDone: audit && !audit.open,
      about: audit
        ? `${number(audit.counted)} of ${count(audit.sample, "author")} checked.`
        : "It tells how far to trust the result.",
    },
    {
      name: "Get the report",
      href: "#/results",
      isLast: true,
      about: "And the workbook, tables and maps.",
    },
  ];
}

export function stepsCard(state) {
  const steps = stepsOf(state);
  const list = h("ol.rows.job-steps");
  function draw() {
    const next = steps.find(
      (step) => step.isLast || !(step.isDone || skipped().includes(step.name)),
    );
    fill(
      list,
      steps.map((step) => row(step, step === next)),
    );
  }
  function skip(step) {
    localStorage.setItem("skipped steps", [...skipped(), step.name].join(","));
    draw();
    list.querySelector(".primary").focus();
  }
  const row = (step, isNext) =>
    h(
      "li.row",
      { "aria-current": isNext && "step" },
      h("div.grow", h("a.name", { href: step.href }, step.name), h("p.meta", step.about)),
      step.isDone && h("span.badge.good", "Done"),
      !step.isDone && skipped().includes(step.name) && h("span.badge", "Skipped"),
      isNext &&
        !step.isLast &&
        h("button.button.quiet", { onclick: () => skip(step) }, "Skip this"),
      isNext && h("a.button.primary", { href: step.href }, "Next step"),
    );
  draw();
  return card("From papers to a report", list);
}
