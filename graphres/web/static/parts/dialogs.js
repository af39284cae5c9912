// Ways to speak to the user: a passing message, and a question that waits.

import { fill, h } from "../dom.js";

let fading;

/** Errors stay until they are dismissed or replaced. */
export function toast(text, { action, bad = false } = {}) {
  const place = document.querySelector("#toast");
  const dismiss = () => fill(place);
  clearTimeout(fading);
  fill(
    place,
    h(
      bad ? "div.bad" : "div",
      h("span", text),
      action && h("button", { onclick: () => (dismiss(), action.run()) }, action.label),
      h("button", { onclick: dismiss, "aria-label": "Dismiss" }, "×"),
    ),
  );
  if (!bad) fading = setTimeout(dismiss, action ? 12000 : 5000);
}

export const complain = (error) =>
  error.name === "AbortError" || toast(error.message, { bad: true });

/** Run `work` and show its error if it fails. The button ignores clicks, but keeps the focus. */
export async function attempt(button, work) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = true;
  try {
    await work();
  } catch (error) {
    complain(error);
  } finally {
    button.ariaBusy = null;
  }
}

/** `name` is for a screen reader, where many buttons have one `label`. */
export function button(label, work, name) {
  const onclick = (event) => attempt(event.currentTarget, work);
  return h("button.button", { type: "button", onclick, "aria-label": name }, label);
}

/** `options` has the labels by value, in an object or a Map. */
export function select(name, options, chosen) {
  const entries = options instanceof Map ? [...options] : Object.entries(options);
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", { name }, entries.map(option));
}

export const checkbox = (name, label, checked, value) =>
  h("label.line", h("input", { type: "checkbox", name, value, checked: Boolean(checked) }), label);

export const field = (label, control, hint) =>
  h("label.field", h("span", label), control, hint && h("span.meta", hint));

/** Resolves to the values of the fields, or to null if the user cancels. */
export function ask({ title, text, fields = [], confirm, danger = false, wide = false }) {
  return new Promise((resolve) => {
    let values = null;
    const submit = (event) => {
      event.preventDefault();
      values = Object.fromEntries(new FormData(event.target));
      dialog.close();
    };
    const dialog = h(
      wide ? "dialog.wide" : "dialog",
      { "aria-label": title, onclose: () => (dialog.remove(), resolve(values)) },
      h(
        "form.stack",
        { onsubmit: submit },
        h("h2", title),
        text && h("p", text),
        fields,
        h(
          "div.actions",
          h("button.button", { type: "button", onclick: () => dialog.close() }, "Cancel"),
          confirm && h(danger ? "button.button.danger" : "button.button.primary", confirm),
        ),
      ),
    );
    addEventListener("hashchange", () => dialog.close(), { once: true });
    document.body.append(dialog);
    dialog.showModal();
  });
}
