// Make and withdraw decisions, in the curator's name.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, listed } from "../format.js";
import { kept } from "../storage.js";
import { ask, complain, field, toast } from "./dialogs.js";

const MOST_NAMED = 8;

export const curator = () => localStorage.getItem("curator") || undefined;

/** The answers given in this tab's review, in order, each as {id, words, question}. */
export const trail = kept("trail", []);

/** The library's tick. A decision that is given it as `since` yields to any made meanwhile. */
export const look = async (signal) => (await api.get("/activity", {}, signal)).tick;

/** `seen` may hold `since` and the ids that were `shown`. */
export const decide = (wish, seen) => api.post("/decisions", seen, { ...wish, by: curator() });

/** Undo a decision, and say what came of that. Resolves to whether it was still in force. */
export async function withdraw(id) {
  const path = `/decisions/${encodeURIComponent(id)}`;
  const isUnknown = (error) =>
    error.kind === "not_found" ? { note: error.message } : Promise.reject(error);
  const { decision, note } = await api.remove(path, { by: curator() }).catch(isUnknown);
  trail.write(trail.read().filter((answer) => answer.id !== id));
  toast(decision ? `Undone: ${summary(decision)}. ${note}` : `Nothing was undone. ${note}`);
  return Boolean(decision);
}

/** Decide, say what that did with an offer to take it back, and `refresh` the page. */
export async function commit(wish, refresh, seen) {
  const { decision, note } = await decide(wish, seen);
  const run = () => withdraw(decision.id).then(() => refresh(), complain);
  toast(decision ? `${summary(decision)}. ${note}` : note, {
    action: decision && { label: "Undo", run },
  });
  await refresh();
}

export const noteField = () =>
  field("Note", h("input", { name: "note", maxlength: 5000 }), "Why? Optional.");

/** The commonest spelling, and of those the fullest. */
function usual(names) {
  const groups = [...Map.groupBy(names, (name) => name).values()];
  return groups.sort((a, b) => b.length - a.length || b[0].length - a[0].length)[0]?.[0];
}

/** A decision in a few words. */
export function summary({ kind, names, first, second, authors, name }) {
  const one = usual(names.slice(0, first.length));
  const other = usual(names.slice(first.length, first.length + second.length));
  const papers = count(first.length, "paper");
  const spellings = [...new Set(names)];
  const more = spellings.length > MOST_NAMED && "others";
  const several = listed([...spellings.slice(0, MOST_NAMED), more].filter(Boolean));
  const both = one === other ? `The two called ${one}` : `${one} and ${other}`;
  const all = (noun) =>
    authors.length > 2 ? `${count(authors.length, noun)}, written ${several},` : both;
  const words = {
    name: `${one} is shown as ${name}`,
    split: `${papers} of ${one} split off from ${other}`,
    move: `${papers} moved to ${other}`,
    skip: `${both} are left undecided`,
    merge: `${all("author")} are one person`,
    differ: `${both} are different people`,
    staff: `${one} is ${name} of the staff list`,
    "not-staff": `${one} is not ${name} of the staff list`,
    "skip-papers": `“${one}” and “${other}” are left undecided`,
    "same-paper": `“${one}” and “${other}” are one paper`,
    "different-papers": `“${one}” and “${other}” are two papers`,
    "same-institution": `${all("institution")} are one institution`,
    "different-institutions": `${both} are different institutions`,
  };
  return words[kind] ?? kind;
}

/** A button that shows and sets the name that decisions are signed with. */
export function signature() {
  const label = () => (curator() ? `Signing as ${curator()}` : "Sign with your name");
  async function change() {
    const input = h("input", { name: "name", value: curator(), maxlength: 200 });
    const fields = [
      field("Your name", input, "Kept in this browser, and stored with each decision."),
    ];
    const values = await ask({ title: "Who is deciding?", fields, confirm: "Save" });
    if (values) localStorage.setItem("curator", values.name.trim());
    fill(button, label());
  }
  const button = h("button.button.quiet", { onclick: change }, label());
  return button;
}
