// The three things to review. Each has its decisions, finds its next question, and draws one.
//
// A question is plain data, {queue, a, b, about}, so that it can be shown again after an undo.
// `draw` gives its view, and the ids that it shows.

import * as api from "../api.js";
import { comparison } from "./comparison.js";
import { duplicate } from "./duplicate.js";
import { twoInstitutions } from "./institution.js";

const KINDS = { merge: "Possible merge", split: "Possible split", conflict: "Identifier conflict" };

export const kindOf = ({ kind, misfit }) =>
  misfit.length ? "Paper that does not fit" : KINDS[kind];

const people = {
  title: "Are these one person?",
  label: "Same person",
  decisions: { same: "merge", different: "differ", skip: "skip" },
  async next({ staff, ...filters }, list, signal) {
    const ask = (limit) =>
      list
        ? api.postFile("/questions", { ...filters, limit }, list, signal)
        : api.get("/questions", { ...filters, limit }, signal);
    const { questions, remaining } = await ask(1);
    if (!questions.length) return { remaining };
    const [{ a, b, misfit }] = questions;
    const question = { queue: "people", a, b, misfit, about: kindOf(questions[0]) };
    // The second question is weighed while the first is being read.
    return { remaining, question, afterwards: () => ask(2).catch(() => {}) };
  },
  async draw({ a, b, misfit }, signal) {
    const explanation = await api.get("/explanation", { a, b }, signal);
    const ids = explanation.authors.map((author) => author.id);
    const now = new Set(ids).size === 1 ? "now one author" : "now two authors";
    return { view: comparison(explanation, misfit), ids, now, objection: explanation.objection };
  },
};

const papers = {
  title: "Are these one paper?",
  label: "Same paper",
  decisions: { same: "same-paper", different: "different-papers", skip: "skip-papers" },
  async next(filters, list, signal) {
    const { duplicates, total } = await api.get("/duplicates", { limit: 1 }, signal);
    const [pair] = duplicates;
    const about = pair && `Possible duplicate: ${pair.reason}`;
    const question = pair && { queue: "papers", a: pair.a.id, b: pair.b.id, about };
    return { remaining: { questions: total }, question };
  },
  async draw({ a, b }, signal) {
    const both = await Promise.all(
      [a, b].map((id) => api.get(`/papers/${encodeURIComponent(id)}`, {}, signal)),
    );
    return { view: duplicate(...both), ids: both.flatMap((paper) => paper.records) };
  },
};

// A pair of institutions cannot be put aside for good, so skipping only moves on by one.
const institutions = {
  title: "Are these one institution?",
  label: "Same institution",
  decisions: { same: "same-institution", different: "different-institutions" },
  async next({ offset }, list, signal) {
    const { doubts, total } = await api.get("/institution-doubts", { offset, limit: 1 }, signal);
    const [pair] = doubts;
    const about = pair && `Perhaps one: ${pair.reason}`;
    const question = pair && { queue: "institutions", a: pair.a.id, b: pair.b.id, about };
    const passed = Math.min(Number(offset ?? 0), total);
    return { remaining: { questions: total - passed, passed }, question };
  },
  async draw({ a, b }, signal) {
    const get = (id) => api.get(`/institutions/${encodeURIComponent(id)}`, { limit: 6 }, signal);
    return { view: twoInstitutions(await Promise.all([a, b].map(get))), ids: [] };
  },
};

export const QUEUES = { people, papers, institutions };
export const queueOf = (kind) => ({ duplicate: papers, institution: institutions })[kind] ?? people;
