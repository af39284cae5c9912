// What stands in for content: nothing yet, not loaded yet, or gone wrong.

import * as api from "../api.js";
import { h } from "../dom.js";
import { icon } from "./icons.js";

const RECONNECT = 2000; // milliseconds
const HEADINGS = {
  not_found: "Not found",
  offline: "No connection",
  unavailable: "The database does not answer",
  busy: "The library is busy",
};

/** Messages put commands between backticks. */
const withCode = (text) => text.split("`").map((part, i) => (i % 2 ? h("code", part) : part));

export const empty = (symbol, heading, text, ...actions) =>
  h(
    "div.state",
    h("div.emblem", icon(symbol)),
    h("h2", heading),
    h("p", withCode(text)),
    h("div.actions", actions),
  );

export const skeleton = (lines = 6) =>
  h(
    "div.skeleton",
    { role: "status", "aria-label": "Loading" },
    Array.from({ length: lines }, () => h("div")),
  );

export const noPapers = () =>
  empty(
    "books",
    "The library is empty",
    "Add an export from Scopus, Web of Science, PubMed or a reference manager, or fetch an institution’s papers. graphres then tells which names are the same person.",
    h("a.button.primary", { href: "#/add" }, "Add papers"),
  );

/** Calls `retry` once the server answers again, unless `element` has left the page by then. */
function whenBack(element, retry, signal) {
  const look = () => element.isConnected && api.get("/jobs", {}, signal).then(back, later);
  const back = () => element.isConnected && retry();
  const later = () => signal.aborted || setTimeout(look, RECONNECT);
  later();
}

export function failure(error, retry, signal) {
  if (!error.kind && error.name !== "AbortError") console.error(error);
  const heading = HEADINGS[error.kind] ?? "That did not work";
  const state =
    error.kind === "not_found"
      ? empty(
          "search",
          heading,
          error.message,
          h("a.button", { href: "#/authors" }, "Browse the authors"),
        )
      : empty(
          "alert",
          heading,
          error.message,
          h("button.button", { onclick: () => retry() }, "Try again"),
        );
  state.classList.toggle("bad", error.kind !== "not_found");
  state.setAttribute("role", "alert");
  if (error.kind === "offline") whenBack(state, retry, signal);
  return state;
}

/** A remark within a page. `tone` is "good", "warn" or "bad". */
export const notice = (tone, text, action) =>
  h(
    `div.notice.${tone}`,
    { role: tone === "bad" && "alert" },
    icon(tone === "good" ? "check" : "alert"),
    h("div", text),
    action,
  );
