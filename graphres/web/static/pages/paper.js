// One paper, and whom each of its names stands for.

import * as api from "../api.js";
import { h } from "../dom.js";
import { dotted, percent, title, to } from "../format.js";
import { commit, noteField } from "../parts/deciding.js";
import { ask, complain, field, toast } from "../parts/dialogs.js";
import { differing, fieldsBeside } from "../parts/duplicate.js";
import { card, facts, growing, heading, outside } from "../parts/layout.js";

export async function paper({ id, signal, reload, entitle }) {
  const found = await api.get(`/papers/${encodeURIComponent(id)}`, {}, signal);
  entitle(title(found.title));
  const doi = found.doi && outside(`https://doi.org/${encodeURIComponent(found.doi)}`, found.doi);
  const decide = (wish) => commit(wish, reload).catch(complain);
  return [
    heading(
      title(found.title),
      dotted(found.year, found.venue),
      h("button.button", { onclick: () => join(found, decide) }, "Same paper as…"),
      h("button.button", { onclick: () => remove(found) }, "Remove"),
    ),
    h(
      "div.columns",
      h(
        "div.stack",
        card(
          "Authors",
          found.mentions.length
            ? growing(h("ol.rows"), found.mentions, byline, 30)
            : h("p.meta", "No person is named."),
          found.truncated && h("p.meta", "The source cut this list short."),
        ),
        found.abstract && card("Abstract", h("p.prose", found.abstract)),
        found.copies.length > 1 && records(found.copies, decide),
      ),
      card(
        "Record",
        facts({
          DOI: doi,
          Groups: found.groups,
          Keywords: found.keywords.join("; "),
          From: found.sources,
          Id: h("code", found.id),
        }),
      ),
    ),
  ];
}

function byline({ name, affiliations, author_id, author_name, confidence }) {
  const about = dotted(author_id && author_name !== name && `written ${name}`, ...affiliations);
  const content = [
    h("span.grow", h("span.name", author_name ?? name), h("span.meta", about)),
    h("span.meta.fixed", author_id ? `${percent(confidence)} sure` : "Not resolved yet"),
  ];
  return h(
    "li",
    author_id ? h("a.row", { href: to.author(author_id) }, content) : h("div.row", content),
  );
}

/** The input records that were taken for this one paper. */
function records([first, second, ...more], decide) {
  const part = (copy) => decide({ kind: "different-papers", a: first.id, b: copy.id });
  const row = (copy) => {
    const other = copy === first ? second : first;
    return h(
      "li.row.top-aligned",
      h(
        "div.grow",
        h("p.title", differing(title(copy.title), other.title)),
        fieldsBeside(copy, other),
      ),
      copy !== first && h("button.button", { onclick: () => part(copy) }, "Another paper"),
    );
  };
  return card(
    "Records joined into this paper",
    h("p.meta", h("mark.differs", "Marked"), " words are where they differ."),
    h("ul.rows", [first, second, ...more].map(row)),
  );
}

async function join(paper, decide) {
  const input = h("input", { name: "b", required: true, maxlength: 2000 });
  const fields = [field("The other paper", input, "Its id or DOI."), noteField()];
  const values = await ask({ title: "Same paper as…", fields, confirm: "Join them" });
  if (values) await decide({ kind: "same-paper", a: paper.id, ...values });
}

async function remove(paper) {
  const text = `“${title(paper.title)}” leaves the library. Only loading it again brings it back.`;
  if (!(await ask({ title: "Remove this paper?", text, confirm: "Remove", danger: true }))) return;
  try {
    await api.remove(`/papers/${encodeURIComponent(paper.id)}`);
    toast("The paper is removed.");
    location.replace("#/");
  } catch (error) {
    complain(error);
  }
}
