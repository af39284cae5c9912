// Which questions the queue asks, in what order, and how many of them remain.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted, listed, number, to } from "../format.js";
import { copyOf, staffList } from "../storage.js";
import { ask, button, checkbox, field, select } from "./dialogs.js";
import { tabs } from "./layout.js";
import { notice } from "./states.js";

const KINDS = {
  "": "People",
  merge: "Merges",
  split: "Splits",
  misfit: "Misfits",
  conflict: "Conflicts",
  duplicate: "Duplicates",
  institution: "Institutions",
};
const COUNTED_BY = { duplicate: "/duplicates", institution: "/institution-doubts" };
const SORTS = { gain: "The most useful first", papers: "Authors with most papers first" };
const NEGLIGIBLE = 0.001; // of B³ F1
const FRUITFUL = 0.1; // the share of questions that are expected to show a mistake

/** `list` is the staff list, if the queue is filtered by it. */
export function filterBar(query, list, reload, signal) {
  const { kind = "", author, institution, sort } = query;
  const kinds = tabs("Kinds of question", KINDS, kind, (kind) =>
    to.page("review", { ...query, kind, offset: null }),
  );
  const chosen = dotted(author, institution, list?.name, sort === "papers" && "by papers");
  const opener = button(chosen ? `Filter: ${chosen}` : "Filter and sort", () =>
    choose(query, reload),
  );
  opener.hidden = kind in COUNTED_BY;
  const left = h("p.meta.grow.remaining");
  const label = (kind, n) =>
    fill(kinds.children[Object.keys(KINDS).indexOf(kind)], KINDS[kind], n && ` ${number(n)}`);
  for (const [other, path] of Object.entries(COUNTED_BY)) {
    if (other !== kind)
      api.get(path, { limit: 1 }, signal).then(({ total }) => label(other, total), Boolean);
  }

  function show(remaining) {
    for (const entry of Object.entries(remaining?.kinds ?? {})) label(...entry);
    const isSpent = remaining?.questions && !chosen && !kind && !pays(remaining);
    const advice = isSpent && h("a.badge.good", { href: "#/" }, "More review will change little");
    fill(left, remaining && inWords(remaining), " ", advice);
  }
  return { element: h("div.filters", kinds, opener, left), show };
}

/** Whether the open questions hide mistakes that would show in a figure, or are quick to find. */
export const pays = ({ questions, mistakes, error }) =>
  mistakes >= 1 && (error >= NEGLIGIBLE || mistakes >= FRUITFUL * questions);

export function inWords({ questions, mistakes, error, skipped }) {
  const share = error < NEGLIGIBLE ? "under 0.1%" : `${(100 * error).toFixed(1)}%`;
  return dotted(
    `${count(questions, "question")} left`,
    skipped && `${number(skipped)} skipped`,
    mistakes >= 0.5 && `about ${count(Math.round(mistakes), "mistake")}, an error of ${share}`,
  );
}

/** Says whom of the staff list the filter cannot cover. */
export function staffNotice(list, signal) {
  if (!list) return notice("warn", "This browser has no staff list, so these are all questions.");
  const place = h("div");
  function show({ people }) {
    const absent = people.filter((person) => person.status === "not found").map(({ name }) => name);
    const names = listed(absent.length > 4 ? [...absent.slice(0, 3), "others"] : absent);
    const text = `${number(absent.length)} of the list not found, and so not asked about: ${names}.`;
    const link = h("a.button", { href: "#/staff?tab=missing" }, "Look for them");
    fill(place, absent.length && notice("warn", text, link));
  }
  api.postFile("/staff", {}, list, signal).then(show, Boolean); // the queue reports a bad list
  return place;
}

async function choose(query, reload) {
  const text = (name) => h("input", { name, value: query[name], maxlength: 500 });
  const file = h("input", { type: "file" });
  const list = await staffList.read();
  const fields = [
    field("Name", text("author"), "A surname or its start is enough."),
    field("Institution", text("institution")),
    list && checkbox("staff", `Only the people of ${list.name}`, query.staff),
    field(
      list ? "Another staff list" : "Staff list",
      file,
      "A table of people with a column of names.",
    ),
    field("Order", select("sort", SORTS, query.sort)),
  ];
  const values = await ask({ title: "Filter and sort", fields, confirm: "Apply" });
  if (!values) return;
  if (file.files.length) {
    await staffList.write(await copyOf(file.files[0]));
    values.staff = "on";
  }
  if (values.sort === "gain") delete values.sort;
  const address = to.page("review", { kind: query.kind, ...values });
  if (address === location.hash) reload();
  else location.assign(address);
}
