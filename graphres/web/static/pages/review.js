// The queue: one question at a time, the most useful first.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted, to } from "../format.js";
import { answerBar } from "../parts/answers.js";
import { decide, look, signature, summary, trail, withdraw } from "../parts/deciding.js";
import { complain, toast } from "../parts/dialogs.js";
import { filterBar, staffNotice } from "../parts/filters.js";
import { heading } from "../parts/layout.js";
import { isMeant } from "../parts/objections.js";
import { QUEUES, queueOf } from "../parts/queues.js";
import { empty, failure, notice } from "../parts/states.js";
import { staffList } from "../storage.js";

const POLL = 2000; // milliseconds between looks at what others have decided
const REMEMBERED = 200; // answers that can be undone by key

export async function review({ query, signal, reload }) {
  const queue = queueOf(query.kind);
  const list = query.staff && queue === QUEUES.people ? await staffList.read() : null;
  const head = h("div");
  const news = h("div", { "aria-live": "polite" });
  const body = h("div");
  const filters = filterBar(query, list, reload, signal);
  let current = {}; // the question on the screen, what it shows, and the tick before it was read
  let heard; // the tick up to which others' decisions have been told

  const answer = (verdict) => async (note) => {
    const { question, since, ids, objection } = current;
    const kind = QUEUES[question.queue].decisions[verdict];
    if (!kind)
      return location.assign(
        to.page("review", { ...query, offset: Number(query.offset ?? 0) + 1 }),
      );
    if (verdict === "same" && !(await isMeant({ objection }))) return;
    const { a, b } = question;
    try {
      const { decision, note: remark } = await decide(
        { kind, a, b, note },
        { since, shown: [a, b, ...ids] },
      );
      if (decision) {
        const answers = [...trail.read(), { id: decision.id, words: summary(decision), question }];
        trail.write(answers.slice(-REMEMBERED));
      }
      if (remark) toast(remark);
    } catch (error) {
      if (error.kind === "contradiction" && (await wasOvertaken().catch(() => false))) return;
      return complain(error);
    }
    fill(news);
    await advance();
  };
  async function undo() {
    const last = trail.read().at(-1);
    try {
      await advance((await withdraw(last.id)) ? last.question : null);
    } catch (error) {
      complain(error);
    }
  }
  const actions = {
    same: answer("same"),
    different: answer("different"),
    skip: answer("skip"),
    undo,
  };
  const bar = answerBar(actions, signal);

  /** Show the next question, or the one that is asked `again`. */
  async function advance(again) {
    current = {};
    let next = {};
    try {
      const since = await look(signal);
      heard ??= since;
      next = await queue.next(query, list, signal);
      const question = again ?? next.question;
      const drawn = question && (await QUEUES[question.queue].draw(question, signal));
      fill(body, drawn?.view ?? finished(query, next.remaining));
      current = { question, since, ...drawn };
      next.afterwards?.();
    } catch (error) {
      if (error.kind === "unauthorized") throw error;
      fill(
        body,
        failure(error, () => bar.hold(() => advance(again)), signal),
      );
    }
    if (signal.aborted) return;
    const { question, now } = current;
    const asked = question && QUEUES[question.queue];
    const last = trail.read().at(-1);
    const about = question && [question.about, now].filter(Boolean).join(": ");
    fill(
      head,
      heading(asked?.title ?? "Review", dotted(about, last && `Last: ${last.words}`), signature()),
    );
    filters.show(next.remaining);
    const isOpen = Boolean(question);
    bar.offer({ same: isOpen, different: isOpen, skip: isOpen, undo: Boolean(last) }, asked?.label);
    bar.element.hidden = !isOpen && !last;
    scrollTo(0, 0);
  }

  /** The latest decisions of others, and one that is about the question on the screen. */
  async function listen(since) {
    const { tick, decisions } = await api.get("/activity", { since }, signal);
    heard = tick;
    const own = new Set(trail.read().map((answer) => answer.id));
    const others = decisions.filter((decision) => !own.has(decision.id));
    const shown = new Set([current.question?.a, current.question?.b, ...(current.ids ?? [])]);
    const isShown = ({ first, second, rest, authors }) =>
      [first, second, rest, authors].flat().some((id) => shown.has(id));
    return { latest: others.at(-1), overtaking: others.findLast(isShown) };
  }
  const told = (decision) => `${decision.by} decided: ${summary(decision)}.`;

  /** If someone else has answered the question on the screen, say so and move on. */
  async function wasOvertaken() {
    const { overtaking } = await listen(current.since);
    if (!overtaking) return false;
    fill(
      news,
      notice("warn", `${told(overtaking)} Your answer was not stored. Here is the next question.`),
    );
    await advance();
    return true;
  }

  // The question never changes by itself, or a key that is on its way would answer another.
  async function poll() {
    if (document.hidden || heard === undefined || bar.isBusy()) return;
    const asked = current;
    const { latest, overtaking } = await listen(heard);
    if (asked !== current || bar.isBusy()) return;
    const onclick = () => bar.hold(() => (fill(news), advance()));
    const onward = h("button.button", { onclick }, "Next question");
    if (overtaking)
      fill(news, notice("warn", `${told(overtaking)} That bears on this question.`, onward));
    else if (latest && !news.querySelector("button")) toast(told(latest));
  }
  const polling = setInterval(() => poll().catch(() => {}), POLL);
  signal.addEventListener("abort", () => clearInterval(polling));

  await advance();
  head.ariaLive = "polite";
  return [head, filters.element, query.staff && staffNotice(list, signal), news, body, bar.element];
}

function finished({ kind, author, institution, staff }, { skipped, passed }) {
  if (passed) {
    const again = h("a.button", { href: to.page("review", { kind }) }, "Begin again");
    return empty(
      "check",
      "That was the last one",
      `${count(passed, "question")} passed over.`,
      again,
    );
  }
  if (skipped) {
    const text = `${count(skipped, "question")} skipped. Undo a skip to be asked again.`;
    const link = h("a.button", { href: "#/decisions" }, "See the decisions");
    return empty("check", "That was the last one", text, link);
  }
  const text =
    kind || author || institution || staff
      ? "No such question is open."
      : "No question is open. New papers may raise more.";
  const link = h("a.button.primary", { href: "#/" }, "See the next step");
  return empty("check", "Nothing to review", text, link);
}
