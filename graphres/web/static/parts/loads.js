// What each load brought, and the way to take it back.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, dotted, number, when } from "../format.js";
import { inPageWords } from "../remedies.js";
import { ask, button, toast } from "./dialogs.js";
import { card, growing } from "./layout.js";

const namesOf = (load) => load.files.map((file) => file.name).join(", ");

export function loadsCard(loads, changed) {
  const row = (load) =>
    h(
      "li.row.top-aligned",
      h(
        "div.grow",
        h("p.name.clamp", namesOf(load)),
        h("p.meta", dotted(when(load.at), outcome(load))),
        !load.finished &&
          h("p", h("span.badge.bad", "Interrupted"), " Add it again, or withdraw it."),
        load.warnings.length &&
          h(
            "details",
            h("summary.warned", count(load.warnings.length, "warning")),
            growing(h("ul.meta"), load.warnings, (text) => h("li", inPageWords(text)), 10),
          ),
      ),
      button("Withdraw", () => withdrawLoad(load, changed), `Withdraw ${namesOf(load)}`),
    );
  return card("What the library was given", growing(h("ul.rows"), loads.toReversed(), row, 10));
}

const outcome = ({ added, corrected, joined, unchanged, in_doubt, fields }) =>
  dotted(
    `${count(added, "paper")} added`,
    corrected && `${number(corrected)} corrected (${Object.keys(fields).join(", ")})`,
    joined && `${count(joined, "duplicate")} joined`,
    unchanged && `${number(unchanged)} already here`,
    in_doubt && count(in_doubt, "possible duplicate"),
  );

async function withdrawLoad(load, changed) {
  const path = `/loads/${encodeURIComponent(load.id)}`;
  const effect = await api.remove(path, { dry_run: true });
  const text =
    `${count(effect.removed.length, "paper")} will leave the library, and ` +
    `${number(effect.changed.length)} will return to what other files said. ` +
    "Your decisions are kept, and apply again if the papers return.";
  const title = `Withdraw ${namesOf(load)}?`;
  if (!(await ask({ title, text, confirm: "Withdraw", danger: true }))) return;
  await api.remove(path);
  toast(`${namesOf(load)} is withdrawn.`);
  await api.post("/runs");
  changed();
}
