// Ask for the token of a server that has one.

import * as api from "../api.js";
import { h } from "../dom.js";
import { field } from "../parts/dialogs.js";
import { empty, notice } from "../parts/states.js";

export function signIn(proceed) {
  const input = h("input", {
    type: "password",
    required: true,
    pattern: " *[!-~]+ *",
    autofocus: true,
    autocomplete: "current-password",
  });
  function onsubmit(event) {
    event.preventDefault();
    api.setToken(input.value.trim());
    proceed();
  }
  const form = h(
    "form.stack.sign-in",
    { onsubmit },
    api.hasToken() && notice("bad", "That is not this server’s token."),
    field("Token", input),
    h("button.button.primary", "Open the library"),
  );
  return empty(
    "lock",
    "This library needs a token",
    "Whoever started the server set it in GRAPHRES_TOKEN.",
    form,
  );
}
