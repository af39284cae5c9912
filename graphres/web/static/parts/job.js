// A load or a run: its progress, then what came of it.

import { h } from "../dom.js";
import { count, dotted, number, sentence } from "../format.js";
import { inPageWords, isAboutColumns } from "../remedies.js";
import { button } from "./dialogs.js";
import { growing } from "./layout.js";
import { notice } from "./states.js";

const STAGES = {
  fetch: "Fetching from OpenAlex",
  read: "Reading the file",
  connect: "Waiting for the library",
  join: "Looking for duplicates",
  "write papers": "Storing the papers",
  "read back": "Reading the library",
  resolve: "Telling the authors apart",
  weighing: "Weighing the evidence",
  resolving: "Telling the authors apart",
  explain: "Writing down the reasons",
  name: "Naming the authors",
  "write authors": "Storing the authors",
  "keep index": "Saving the index",
};
const TASKS = {
  run: "Resolving the names",
  register: "Installing the register",
  fetch: "From OpenAlex",
};
const CHANGES = {
  new: "new",
  changed: "changed",
  merged: "merged",
  split: "split off",
  retired: "retired",
};

export const isOpen = (job) => job.state === "waiting" || job.state === "running";

export const changes = (counts) =>
  dotted(
    ...Object.entries(CHANGES).map(
      ([kind, word]) => counts[kind] && `${number(counts[kind])} ${word}`,
    ),
  );

/** `reread` loads a job's file again, with columns that the user chooses. */
export function jobCard(job, reread) {
  const files = job.loaded?.report.files ?? [];
  const warnings = [...files.flatMap((file) => file.warnings), ...(job.fetched?.warnings ?? [])];
  const needsLook = warnings.length || job.loaded?.report.skipped.length;
  const ended = needsLook ? ["warn", "Needs a look"] : ["good", "Done"];
  const badge = { done: ended, failed: ["bad", "Failed"] }[job.state];
  const said = [...warnings, ...files.flatMap((file) => file.notes), job.problem?.message ?? ""];
  const mayChoose = job.task === "load" && !isOpen(job) && said.some(isAboutColumns);
  return h(
    "li.card.stack",
    h(
      "div.line",
      h("strong.grow", TASKS[job.task] ?? job.file),
      badge && h(`span.badge.${badge[0]}`, badge[1]),
    ),
    job.fetched && fetched(job.fetched),
    job.loaded && loaded(job.loaded),
    isOpen(job) && progress(job),
    job.resolved && resolved(job.resolved),
    job.problem && notice("bad", inPageWords(job.problem.message)),
    mayChoose &&
      h(
        "div.actions",
        button("Choose the columns", () => reread(job)),
      ),
  );
}

const remark = (text) => h("li", sentence(inPageWords(text)));
const warned = (warnings) =>
  warnings.length && notice("warn", growing(h("ul"), warnings, remark, 3));

const fetched = ({ works, from_crossref, unknown_dois, warnings }) => [
  h(
    "p",
    dotted(
      `${count(works, "work")} fetched`,
      from_crossref && `${number(from_crossref)} of them from Crossref`,
    ),
  ),
  warned(warnings),
  growing(h("ul.meta"), unknown_dois, (doi) => h("li", `Not found: ${doi}`), 3),
];

function progress({ state, stage, done, total }) {
  const doing =
    state === "waiting" ? "Waiting its turn" : (STAGES[stage] ?? sentence(stage || "starting"));
  const bar = h("progress", {
    "aria-label": doing,
    max: total || null,
    value: total ? done : null,
  });
  return [bar, h("p.meta", dotted(`${doing}…`, done && !total && count(done, "record")))];
}

function loaded({ added, corrected, duplicates, unchanged, report, notes: remarks }) {
  const sum = (key) => report.files.reduce((total, file) => total + file[key], 0);
  const formats = [...new Set(report.files.map((file) => file.format))].join(", ");
  const notes = [...remarks, ...report.files.flatMap((file) => file.notes)];
  const skip = ({ file, place, reason }) =>
    h("li", `${[file, place].filter(Boolean).join(", ")}: ${inPageWords(reason)}`);
  return [
    h(
      "p",
      dotted(
        `${count(added, "paper")} added`,
        duplicates && `${count(duplicates, "duplicate")} of papers already here`,
        corrected && `${number(corrected)} corrected`,
        unchanged && `${number(unchanged)} already here`,
      ),
    ),
    h(
      "p.meta",
      dotted(
        `${count(sum("records"), "record")} read as ${formats}`,
        report.joined && `${count(report.joined, "duplicate")} joined`,
        sum("truncated") && `${count(sum("truncated"), "author list")} cut short by the source`,
        sum("groups") && `${count(sum("groups"), "group author")} not counted as people`,
        sum("placeholders") && `${count(sum("placeholders"), "placeholder")} left out`,
        sum("authorless") && `${number(sum("authorless"))} without a personal author`,
      ),
    ),
    growing(h("ul.meta"), notes, remark, 3),
    warned(report.files.flatMap((file) => file.warnings)),
    report.skipped.length &&
      notice("warn", [
        h("strong", `${number(report.skipped.length)} skipped`),
        growing(h("ul"), report.skipped, skip, 3),
      ]),
  ];
}

function resolved({ run, mentions, authors, changes: counts, conflicts, notes }) {
  if (!run) return h("p.meta", "There was nothing new to resolve.");
  return [
    h("p", `The library’s ${count(mentions, "mention")} are ${count(authors, "author")}.`),
    h("p.meta", changes(counts) ? `Authors: ${changes(counts)}` : "No author changed."),
    notes.map((note) => h("p.meta", inPageWords(note))),
    h(
      "div.actions",
      h("a.button.primary", { href: "#/" }, "See the next step"),
      h("a.button", { href: "#/authors" }, "See the authors"),
      conflicts.length &&
        h("a", { href: "#/review?kind=conflict" }, count(conflicts.length, "identifier conflict")),
    ),
  ];
}
