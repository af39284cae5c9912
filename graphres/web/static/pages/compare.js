// Any two authors or mentions, side by side, outside the queue.

import * as api from "../api.js";
import { h } from "../dom.js";
import { to } from "../format.js";
import { answerBar } from "../parts/answers.js";
import { comparison } from "../parts/comparison.js";
import { commit, look, signature } from "../parts/deciding.js";
import { complain } from "../parts/dialogs.js";
import { heading } from "../parts/layout.js";
import { isMeant } from "../parts/objections.js";
import { empty } from "../parts/states.js";

export async function compare({ query: { a, b }, signal, reload }) {
  const since = await look(signal);
  const explanation = await api.get("/explanation", { a, b }, signal);
  const [first] = explanation.authors;
  if (explanation.kind === "formed") {
    const link = h("a.button.primary", { href: to.author(first.id) }, "Open the author");
    return empty("check", "They are one author", `Both are ${first.name}.`, link);
  }
  const seen = { since, shown: explanation.authors.map((author) => author.id) };
  const refused = (error) => (complain(error), error.kind === "contradiction" && reload());
  const answer = (kind) => (note) => commit({ kind, a, b, note }, reload, seen).catch(refused);
  const same = async (note) => (await isMeant(explanation)) && answer("merge")(note);
  const bar = answerBar({ same, different: answer("differ") }, signal);
  const now = explanation.kind === "same" ? "They are now one author" : "They are now two authors";
  return [heading("Are these one person?", now, signature()), comparison(explanation), bar.element];
}
