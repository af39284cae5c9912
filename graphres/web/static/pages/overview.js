// What the library holds, and what to do next.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, dotted, when, years } from "../format.js";
import { button } from "../parts/dialogs.js";
import { changes, isOpen } from "../parts/job.js";
import { authorRow, card, facts, figures, heading } from "../parts/layout.js";
import { noPapers, notice } from "../parts/states.js";
import { stepsCard } from "../parts/steps.js";
import { staffList } from "../storage.js";
import { latestAudit } from "./audit.js";

export async function overview({ signal }) {
  const get = (path, query) => api.get(path, query, signal);
  const [library, { jobs }] = await Promise.all([get("/overview"), get("/jobs")]);
  const watch = h("a.button", { href: "#/add" }, "Watch");
  const working =
    jobs.some(isOpen) && notice("warn", "Papers are being loaded or resolved.", watch);
  if (!library.papers) return [working, noPapers()];
  const [{ authors }, { remaining }, duplicates, doubts, register, audit, staff] =
    await Promise.all([
      get("/authors", { limit: 6 }),
      get("/questions", { limit: 1 }),
      get("/duplicates", { limit: 1 }),
      get("/institution-doubts", { limit: 1 }),
      get("/register"),
      latestAudit(signal),
      staffList.read(),
    ]);
  const span = years([library.first_year, library.last_year]);
  const open = { remaining, duplicates: duplicates.total, doubts: doubts.total };
  return [
    heading(
      "Your library",
      dotted(span && `Papers of ${span}`, library.venues && count(library.venues, "venue")),
    ),
    working || pending(library),
    figures([
      ["Papers", library.papers, "without duplicates"],
      ["Mentions", library.mentions, "names on those papers"],
      ["Authors", library.authors, "people behind the names"],
      ["Decisions", library.decisions, "by curators, in force"],
    ]),
    h(
      "div.columns",
      stepsCard({ library, register, staff, audit, ...open }),
      h(
        "div.stack",
        authors.length &&
          card(
            "Most papers",
            h(
              "ul.rows",
              authors.map((author) => authorRow(author)),
            ),
          ),
        library.last_run && lastRun(library.last_run),
      ),
    ),
  ];
}

export function pending({ pending, unresolved }, started = () => location.assign("#/add")) {
  const text = unresolved
    ? `${count(unresolved, "mention")} still ${unresolved === 1 ? "has" : "have"} no author.`
    : "The library has changed since the last run. Another may settle more names.";
  return (
    pending &&
    notice(
      "warn",
      text,
      button("Resolve now", () => api.post("/runs").then(started)),
    )
  );
}

const lastRun = (run) =>
  card(
    "Last run",
    facts({
      Ended: run.finished ? when(run.finished) : "Not yet",
      Weighed: count(run.considered, "mention"),
      Authors: changes(run.changes) || "None changed",
      Model: run.model,
    }),
  );
