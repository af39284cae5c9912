// The queue: one question at a time, the most useful first.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted, number, to } from "../format.js";
import { answerBar } from "../parts/answers.js";
import { comparison } from "../parts/comparison.js";
import { decide, signature, summary, withdraw } from "../parts/deciding.js";
import { complain, toast } from "../parts/dialogs.js";
import { heading, tabs } from "../parts/layout.js";
import { empty, failure } from "../parts/states.js";

export const KINDS = {
  merge: "Possible merge",
  split: "Possible split",
  conflict: "Identifier conflict",
};
const FILTERS = { "": "All", merge: "Merges", split: "Splits", conflict: "Conflicts" };
const PAGE = 25;

// What was answered or skipped, in order. It outlasts a visit to another page.
let trail = [];
const keyOf = ({ kind, a, b }) => JSON.stringify([kind, a, b]);
const skipped = () => trail.filter((step) => !step.decision).map((step) => step.key);

export async function review({ query: { kind = "" }, signal }) {
  const [head, body] = [h("div"), h("div")];
  const filters = tabs("Kinds of question", FILTERS, kind, (kind) => to.page("review", { kind }));
  let question;

  const answer = (verdict) => async (note) => {
    try {
      const outcome = await decide({ kind: verdict, a: question.a, b: question.b, note });
      trail.push({ key: keyOf(question), decision: outcome.decision });
      if (outcome.note) toast(outcome.note);
    } catch (error) {
      return complain(error);
    }
    await advance();
  };
  async function skip() {
    trail.push({ key: keyOf(question) });
    await advance();
  }
  async function undo() {
    const { decision } = trail.at(-1);
    try {
      if (decision) await withdraw(decision.id);
    } catch (error) {
      if (error.kind !== "not_found") return complain(error);
    }
    trail.pop();
    if (decision) toast("Undone.");
    await advance();
  }
  function again() {
    trail = trail.filter((step) => step.decision);
    return advance();
  }
  const bar = answerBar({ same: answer("merge"), different: answer("differ"), skip, undo }, signal);

  async function advance() {
    let shown = false;
    question = null;
    try {
      question = await next(kind, signal);
      if (question) {
        const explanation = await api.get("/explanation", { a: question.a, b: question.b }, signal);
        fill(body, comparison(explanation, question.reasons));
        shown = true;
      } else fill(body, finished(kind, again));
    } catch (error) {
      if (error.kind === "unauthorized") throw error;
      fill(body, failure(error, advance));
    }
    if (signal.aborted) return;
    fill(
      head,
      heading(question ? "Are these one person?" : "Review", lead(question), signature(), filters),
    );
    bar.offer({ same: shown, different: shown, skip: question, undo: trail.length });
    bar.element.hidden = !question && !trail.length;
    scrollTo(0, 0);
  }

  await advance();
  head.ariaLive = "polite";
  return [head, body, bar.element];
}

async function next(kind, signal) {
  const passed = new Set(skipped());
  for (let offset = 0; ; offset += PAGE) {
    const { questions } = await api.get("/questions", { kind, offset, limit: PAGE }, signal);
    const found = questions.find((question) => !passed.has(keyOf(question)));
    if (found || questions.length < PAGE) return found;
  }
}

function lead(question) {
  const answered = trail.length - skipped().length;
  const now =
    question && (question.authors[0].id === question.authors[1].id ? "one author" : "two authors");
  const last = trail.at(-1)?.decision;
  return dotted(
    question && `${KINDS[question.kind]}: now ${now}`,
    answered && `${number(answered)} answered`,
    last && `Last: ${summary(last)}`,
  );
}

function finished(kind, again) {
  const passed = skipped().length;
  if (passed) {
    const button = h("button.button", { onclick: again }, "Ask them again");
    return empty(
      "check",
      "That was the last one",
      `You skipped ${count(passed, "question")}.`,
      button,
    );
  }
  const text = kind
    ? "No question of this kind is open."
    : "No question is open. New papers may raise more.";
  return empty(
    "check",
    "Nothing to review",
    text,
    h("a.button", { href: "#/" }, "Back to the overview"),
  );
}
