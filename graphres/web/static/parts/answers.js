// The bar of answers under a comparison, each with its key.

import { h, onKeys } from "../dom.js";

/**
 * `actions` may hold same, different, skip and undo; the first two are given the note.
 * All are off while one runs, so that a key never answers a question that is not yet shown.
 */
export function answerBar(actions, signal) {
  const note = h("input.grow", {
    placeholder: "Note (optional)",
    "aria-label": "Note",
    maxlength: 5000,
    onkeydown: (event) => ["Enter", "Escape"].includes(event.key) && note.blur(),
  });
  let running = false;
  const run = (name) => buttons[name].disabled || hold(() => actions[name](note.value));
  async function hold(work) {
    // A page that is not shown yet, or no longer, takes no answer.
    if (running || signal.aborted || !element.isConnected) return;
    running = element.ariaBusy = true;
    try {
      await work();
    } finally {
      running = element.ariaBusy = false;
    }
  }
  const keys = {};
  function button(name, label, key) {
    if (!actions[name]) return null;
    keys[key] = () => run(name);
    const shortcut = h("kbd", { "aria-hidden": "true" }, key.toUpperCase());
    return h(
      `button.button.${name}`,
      { onclick: keys[key], "aria-keyshortcuts": key },
      label,
      shortcut,
    );
  }
  const buttons = {
    same: button("same", "Same person", "s"),
    different: button("different", "Different", "d"),
    skip: button("skip", "Skip", "n"),
    undo: button("undo", "Undo", "u"),
  };
  const { same, different, skip, undo } = buttons;
  const element = h(
    "div.answers",
    { role: "group", "aria-label": "Your answer" },
    same,
    different,
    skip,
    note,
    undo,
  );
  onKeys(keys, signal);

  function offer(possible, sameLabel) {
    if (sameLabel) same.firstChild.data = sameLabel;
    note.value = "";
    for (const [name, on] of Object.entries(possible)) buttons[name].disabled = !on;
  }
  return { element, offer, hold, isBusy: () => running };
}
