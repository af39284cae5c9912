// The queue: one question at a time, the most useful first.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted } from "../format.js";
import { answerBar } from "../parts/answers.js";
import { comparison } from "../parts/comparison.js";
import { decide, signature, summary, withdraw } from "../parts/deciding.js";
import { complain, toast } from "../parts/dialogs.js";
import { duplicate } from "../parts/duplicate.js";
import { filterBar, staffList } from "../parts/filters.js";
import { heading } from "../parts/layout.js";
import { isMeant } from "../parts/objections.js";
import { empty, failure } from "../parts/states.js";

const KINDS = {
  merge: "Possible merge",
  split: "Possible split",
  conflict: "Identifier conflict",
};
export const kindOf = ({ kind, misfit }) =>
  misfit.length ? "Paper that does not fit" : KINDS[kind];

// The decisions made here, in order. It outlasts a visit to another page.
const trail = [];

/** The two queues. `next` gives the counts and, if a question is open, what to show and answer. */
const PEOPLE = {
  title: "Are these one person?",
  same: "merge",
  label: "Same person",
  different: "differ",
  skip: "skip",
  async next(query, signal) {
    // The second question is weighed while the first is being read.
    const ask = (limit) =>
      staffList()
        ? api.post("/questions", { ...query, limit, name: staffList().name }, staffList())
        : api.get("/questions", { ...query, limit }, signal);
    const { questions, remaining } = await ask(1);
    const [question] = questions;
    if (!question) return { remaining };
    const { a, b, authors } = question;
    const explanation = await api.get("/explanation", { a, b }, signal);
    ask(2).catch(() => {});
    const now = authors[0].id === authors[1].id ? "one author" : "two authors";
    const about = `${kindOf(question)}: now ${now}`;
    const view = comparison(explanation, question.misfit);
    return { remaining, a, b, about, view, explanation };
  },
};
const PAPERS = {
  title: "Are these one paper?",
  same: "same-paper",
  label: "Same paper",
  different: "different-papers",
  skip: "skip-papers",
  async next(query, signal) {
    const { duplicates, total } = await api.get("/duplicates", { limit: 1 }, signal);
    const [pair] = duplicates;
    const remaining = { questions: total };
    if (!pair) return { remaining };
    const about = `Possible duplicate: ${pair.reason}`;
    return { remaining, a: pair.a.id, b: pair.b.id, about, view: duplicate(pair) };
  },
};

export async function review({ query, signal, reload }) {
  const queue = query.kind === "duplicate" ? PAPERS : PEOPLE;
  const [head, body] = [h("div"), h("div")];
  const filters = filterBar(query, reload, signal);
  let current;

  const answer = (kind) => async (note) => {
    try {
      const outcome = await decide({ kind, a: current.a, b: current.b, note });
      if (outcome.decision) trail.push(outcome.decision);
      if (outcome.note) toast(outcome.note);
    } catch (error) {
      return complain(error);
    }
    await advance();
  };
  async function same(note) {
    if (queue === PAPERS || (await isMeant(current.explanation))) await answer(queue.same)(note);
  }
  async function undo() {
    try {
      await withdraw(trail.at(-1).id);
    } catch (error) {
      if (error.kind !== "not_found") return complain(error);
    }
    trail.pop();
    toast("Undone.");
    await advance();
  }
  const actions = {
    same,
    different: answer(queue.different),
    skip: answer(queue.skip),
    undo,
  };
  const bar = answerBar(actions, signal, queue.label);

  async function advance() {
    current = {};
    try {
      current = await queue.next(query, signal);
      fill(body, current.view ?? finished(query, current.remaining));
    } catch (error) {
      if (error.kind === "unauthorized") throw error;
      fill(body, failure(error, advance));
    }
    if (signal.aborted) return;
    const open = Boolean(current.view);
    const last = trail.at(-1) && `Last: ${summary(trail.at(-1))}`;
    fill(head, heading(open ? queue.title : "Review", dotted(current.about, last), signature()));
    filters.show(current.remaining);
    bar.offer({ same: open, different: open, skip: open, undo: trail.length });
    bar.element.hidden = !open && !trail.length;
    scrollTo(0, 0);
  }

  await advance();
  head.ariaLive = "polite";
  return [head, filters.element, body, bar.element];
}

function finished({ kind, author, institution }, { skipped }) {
  if (skipped) {
    const text = `${count(skipped, "question")} skipped. Undo a skip to be asked again.`;
    const link = h("a.button", { href: "#/decisions" }, "See the decisions");
    return empty("check", "That was the last one", text, link);
  }
  const text =
    kind || author || institution || staffList()
      ? "No such question is open."
      : "No question is open. New papers may raise more.";
  const link = h("a.button", { href: "#/" }, "Back to the overview");
  return empty("check", "Nothing to review", text, link);
}
