// A dialog in which to search for one author or institution, and pick it.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { count, dotted } from "../format.js";
import { ask, complain, field } from "./dialogs.js";

/** `kind` is "authors" or "institutions". Resolves to the one picked, or null. Enter takes the first. */
export async function pick(kind, { title, label, except, text = "" }) {
  const list = h("ul.rows");
  let offered = [];
  let picked;
  const row = (item) =>
    h(
      "li",
      h(
        "button.row",
        { onclick: () => (picked = item) },
        h("span.grow", h("span.name", item.name), h("span.meta", dotted(item.city, item.country))),
        h("span.meta.fixed", count(item.papers, "paper")),
      ),
    );
  async function look() {
    const q = input.value;
    const page = await api.get(`/${kind}`, { q, limit: 7 });
    if (q !== input.value) return;
    offered = page[kind].filter((item) => q && item.id !== except);
    fill(
      list,
      offered.map(row),
      q && !offered.length && h("li.meta", "Nothing else goes by that."),
    );
  }
  const oninput = () => look().catch(complain);
  const input = h("input", {
    required: true,
    maxlength: 500,
    autocomplete: "off",
    value: text,
    oninput,
  });
  if (text) oninput();
  const entered = await ask({ title, fields: [field(label, input), list] });
  return (entered && picked) || null;
}
