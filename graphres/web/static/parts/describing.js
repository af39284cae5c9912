// Namesakes look alike in a list, so add when, where and with whom each wrote.

import * as api from "../api.js";
import { fill } from "../dom.js";
import { dotted, years } from "../format.js";
import { otherSpellings } from "./layout.js";

/** Fills the first `.meta` of each author's row, one by one. */
export async function describe(authors, rows, signal) {
  for (const [index, { id }] of authors.entries()) {
    const author = await api.get(`/authors/${id}`, {}, signal).catch(() => null);
    if (!author) return;
    const [spellings, team] = [otherSpellings(author), author.coauthors.map((c) => c.name)];
    const about = dotted(
      years(author.papers.map((paper) => paper.year)),
      spellings.length && `also ${spellings.slice(0, 2).join("; ")}`,
      author.institutions[0]?.name,
      team.length ? `with ${team.slice(0, 3).join("; ")}` : author.papers[0].title,
    );
    fill(rows[index].querySelector(".meta"), about);
  }
}
