// Make and withdraw decisions, in the curator's name.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count } from "../format.js";
import { ask, complain, field, toast } from "./dialogs.js";

const curator = () => localStorage.getItem("curator") || undefined;

export const decide = (wish) => api.post("/decisions", {}, { ...wish, by: curator() });
export const withdraw = (id) =>
  api.remove(`/decisions/${encodeURIComponent(id)}`, { by: curator() });

export const noteField = () =>
  field("Note", h("input", { name: "note", maxlength: 5000 }), "Why? Optional.");

/** A decision in a few words. */
export function summary({ kind, names, first, name }) {
  const [one, other] = [names[0], names[first.length]];
  if (kind === "name") return `${one} is shown as ${name}`;
  if (kind === "staff") return `${one} is ${name} on staff lists`;
  if (kind === "not-staff") return `${one} is not ${name} on staff lists`;
  if (kind === "split") return `${count(first.length, "paper")} split off from ${other}`;
  if (kind === "move") return `${count(first.length, "paper")} moved to ${other}`;
  if (kind === "skip") return `${one} and ${other} are left undecided`;
  if (kind === "skip-papers") return `“${one}” and “${other}” are left undecided`;
  if (kind === "same-paper") return `“${one}” and “${other}” are one paper`;
  if (kind === "different-papers") return `“${one}” and “${other}” are two papers`;
  return `${one} and ${other} are ${kind === "merge" ? "one person" : "two people"}`;
}

/** Say what a decision did, and offer to take it back. */
export function announce({ decision, note }, refresh) {
  const run = () => withdraw(decision.id).then(() => (toast("Undone."), refresh()), complain);
  toast(decision ? `${summary(decision)}. ${note}` : note, {
    action: decision && { label: "Undo", run },
  });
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
