// Before a merge: what speaks strongly against it.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, sentence } from "../format.js";
import { ask } from "./dialogs.js";
import { notice } from "./states.js";

const ALL_PAIRS = 5; // authors; more are each compared with the largest, and by their ORCIDs

/** The objections to merging several authors, each {id, name, papers, orcid}, the largest first. */
export async function objections(authors) {
  const firsts = authors.length <= ALL_PAIRS ? authors : authors.slice(0, 1);
  const label = (author) => `${author.name} (${count(author.papers, "paper")})`;
  const found = [];
  for (const [index, one] of firsts.entries())
    for (const other of authors.slice(index + 1)) {
      const { objection } = await api.get("/explanation", { a: one.id, b: other.id });
      if (objection) found.push(`${label(one)} and ${label(other)}: ${objection}`);
    }
  const orcids = new Set(authors.map((author) => author.orcid).filter(Boolean));
  if (firsts !== authors && orcids.size > 1)
    found.push(`They have ${orcids.size} different ORCIDs`);
  return found;
}

/** Whether to go on with one merge: at once, unless there is an objection. */
export async function isMeant({ objection }) {
  if (!objection) return true;
  const fields = [warning([sentence(objection)])];
  return Boolean(
    await ask({ title: "Merge them?", fields, confirm: "Merge anyway", danger: true }),
  );
}

export const warning = (found) =>
  found.length &&
  notice("warn", [
    h("strong", "The evidence is against this"),
    h(
      "ul",
      found.map((words) => h("li", `${words}.`)),
    ),
  ]);
