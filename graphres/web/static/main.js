// Show the page that the address names.
//
// A page is a function of {id, query, signal, reload, entitle} that gives its elements.
// `signal` aborts when the user leaves it.

import { fill, onKeys } from "./dom.js";
import { to } from "./format.js";
import { add } from "./pages/add.js";
import { audit } from "./pages/audit.js";
import { author } from "./pages/author.js";
import { compare } from "./pages/compare.js";
import { decisions } from "./pages/decisions.js";
import { institution, institutions } from "./pages/institutions.js";
import { match } from "./pages/match.js";
import { namesakes } from "./pages/namesakes.js";
import { overview } from "./pages/overview.js";
import { paper } from "./pages/paper.js";
import { results } from "./pages/results.js";
import { review } from "./pages/review.js";
import { search } from "./pages/search.js";
import { signIn } from "./pages/sign-in.js";
import { staff } from "./pages/staff.js";
import { failure, skeleton } from "./parts/states.js";

const PAGES = new Map([
  ["", [overview, "Overview"]],
  ["authors", [search, "Authors"]],
  ["authors/", [author, "Author"]],
  ["names/", [namesakes, "Name"]],
  ["papers/", [paper, "Paper"]],
  ["review", [review, "Review"]],
  ["compare", [compare, "Compare"]],
  ["decisions", [decisions, "Decisions"]],
  ["match", [match, "Match"]],
  ["add", [add, "Add papers"]],
  ["staff", [staff, "Staff"]],
  ["audit", [audit, "Audit"]],
  ["results", [results, "Results"]],
  ["institutions", [institutions, "Institutions"]],
  ["institutions/", [institution, "Institution"]],
]);
const PATIENCE = 180; // milliseconds for which the last page stays, so that quick ones do not flash

const main = document.querySelector("main");
const form = document.querySelector("#search");
const box = form.elements.q;
let visit, typing;

async function show({ moved = false } = {}) {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  const [, name, id, text] = location.hash.match(/^(?:#\/?)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/);
  const query = Object.fromEntries(new URLSearchParams(text));
  const [page, heading] = PAGES.get(id ? `${name}/` : name) ?? [missing, "Not found"];
  const entitle = (title) => (document.title = `${title} · graphres`);
  entitle(heading);
  markSection(name);
  if (document.activeElement !== box) box.value = page === search ? (query.q ?? "") : "";

  const onTabs = document.activeElement.closest(".tabs");
  main.setAttribute("aria-busy", "true");
  const waiting = setTimeout(() => moved && !signal.aborted && fill(main, skeleton()), PATIENCE);
  let content;
  try {
    content = await page({
      id: decodeURIComponent(id ?? ""),
      query,
      signal,
      reload: show,
      entitle,
    });
  } catch (error) {
    content = error.kind === "unauthorized" ? signIn(show) : failure(error, show, signal);
  }
  clearTimeout(waiting);
  if (signal.aborted) return;
  fill(main, content).removeAttribute("aria-busy");
  if (moved) scrollTo(0, 0);
  if (document.activeElement === box) return;
  const kept = onTabs && main.querySelector(".tabs [aria-current]");
  (kept || main.querySelector("[autofocus]") || main).focus({ preventScroll: true });
}

function missing() {
  throw Object.assign(new Error("No page has this address."), { kind: "not_found" });
}

function markSection(name) {
  for (const link of document.querySelectorAll(".top nav a")) {
    link.ariaCurrent = link.hash === `#/${name}` ? "page" : null;
  }
}

function find() {
  clearTimeout(typing);
  const address = to.page("authors", { q: box.value.trim() });
  // One search is one step back in the history, however many letters it has.
  if (/^#\/authors(\?|$)/.test(location.hash)) location.replace(address);
  else location.assign(address);
}

box.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(find, 220);
});
box.addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  main.querySelector(".rows a")?.focus();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  find();
});
document.querySelector("#skip").addEventListener("click", () => main.focus());
onKeys({ "/": () => (box.focus(), box.select()) });
addEventListener("hashchange", () => show({ moved: true }));
show({ moved: true });
