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

export const complain = (error) => toast(error.message, { bad: true });

/** Run `work` with the button disabled, and show its error if it fails. */
export async function attempt(button, work) {
  button.disabled = true;
  try {
    await work();
  } catch (error) {
    complain(error);
  } finally {
    button.disabled = false;
  }
}

export const field = (label, control, hint) =>
  h("label.field", h("span", label), control, hint && h("span.meta", hint));

/** Resolves to the values of the fields, or to null if the user cancels. */
export function ask({ title, text, fields = [], confirm, danger = false }) {
  return new Promise((resolve) => {
    let values = null;
    const submit = (event) => {
      event.preventDefault();
      values = Object.fromEntries(new FormData(event.target));
      dialog.close();
    };
    const dialog = h(
      "dialog",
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
