// ROR's register of institutions: whether it is installed, and the way to install it.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count } from "../format.js";
import { button } from "./dialogs.js";
import { chooseFile } from "./dropzone.js";
import { card } from "./layout.js";

export function registerCard({ in_use, release, organisations }, hasPapers, changed) {
  async function install(request) {
    await request;
    if (hasPapers) await api.post("/runs");
    changed();
  }
  const fromFile = async () => {
    const file = await chooseFile();
    if (file) await install(api.put("/register", {}, file));
  };
  const about = in_use
    ? `Installed: ${count(organisations, "organisation")} of ROR, release ${release}.`
    : "Not installed. With ROR’s open register, institutions get their official names and ids, " +
      "and you can fetch one by name. It is downloaded once, from Zenodo.";
  return card(
    "The register of institutions",
    h("p.meta", about),
    h(
      "div.actions",
      button(in_use ? "Update" : "Install the register", () =>
        install(api.post("/register/update")),
      ),
      button("From a file", fromFile),
    ),
  );
}
