// A staff list: who was found, and settling who was not or is in doubt.

import * as api from "../api.js";
import { h } from "../dom.js";
import { count, dotted, number, percent, sentence, to } from "../format.js";
import { chooseColumns } from "../parts/columns.js";
import { commit, signature } from "../parts/deciding.js";
import { describe } from "../parts/describing.js";
import { button, complain } from "../parts/dialogs.js";
import { chooseFile, dropzone } from "../parts/dropzone.js";
import { card, figures, growing, heading, tabs } from "../parts/layout.js";
import { pick } from "../parts/picking.js";
import { empty, notice } from "../parts/states.js";
import { inPageWords } from "../remedies.js";
import { copyOf, staffList } from "../storage.js";

const TO_SETTLE = ["unclear", "doubtful match"];

export async function staff({ query: { tab = "doubt" }, signal, reload }) {
  const list = await staffList.read();
  const keep = async (chosen) => (await staffList.write(chosen), reload());
  const take = async (file) => file && keep(await copyOf(file));
  if (!list) {
    const hint =
      "A CSV or Excel file with names, and perhaps ids, departments, e-mails and ORCIDs.";
    const zone = { text: "Drop a staff list here, or choose a file", hint, signal };
    return [
      heading("Staff", "Find each person’s papers. The list is kept in this browser only."),
      dropzone(zone, ([file]) => take(file).catch(complain)),
    ];
  }
  async function chooseAgain() {
    const chosen = await chooseColumns(list, { staff: true, confirm: "Use these" });
    if (chosen) await keep(chosen);
  }
  const head = heading(
    "Staff",
    `${list.name}, as it was when you chose it.`,
    signature(),
    button("Choose the columns", chooseAgain),
    button("Another list", async () => take(await chooseFile())),
    button("Forget it", () => keep(null)),
  );
  let found;
  try {
    found = await api.postFile("/staff", {}, list, signal);
  } catch (error) {
    if (error.kind !== "invalid") throw error;
    return [head, notice("bad", error.message)];
  }
  return [head, overview(found, tab, reload, signal)];
}

function overview({ people, checks, notes, institution }, tab, reload, signal) {
  const checked = (kinds) => checks.filter((check) => kinds.includes(check.kind));
  const doubted = new Set(checked(TO_SETTLE).map((check) => check.staff_id));
  const isInDoubt = (one) => doubted.has(one.id) && !isDecided(one);
  const groups = {
    doubt: [
      "In doubt",
      people.filter(isInDoubt),
      "Settle these: the report leaves out the unclear.",
    ],
    missing: [
      "Not found",
      people.filter((one) => one.status === "not found"),
      "No author has a like name.",
    ],
    found: [
      "Found",
      people.filter((one) => one.author_id && !isInDoubt(one)),
      "Their papers are counted.",
    ],
    others: [
      "Not on the list",
      checked(["not on the list"]),
      `Authors at ${institution ?? "their institution"}.`,
    ],
  };
  if (!Object.hasOwn(groups, tab)) tab = "doubt";
  const [label, shown] = groups[tab];
  const labels = Object.fromEntries(Object.entries(groups).map(([key, [text]]) => [key, text]));
  const row = tab === "others" ? unlisted : (one) => person(one, reload, signal);
  const next = h(
    "a.button.primary",
    { href: to.page("review", { staff: "on" }) },
    "Review their papers",
  );
  return [
    notes.map((note) => notice("warn", inPageWords(note))),
    figures(Object.values(groups).map(([text, members, about]) => [text, members.length, about])),
    card(
      null,
      h(
        "div.line",
        tabs("Groups of people", labels, tab, (tab) => to.page("staff", { tab })),
        h("span.grow"),
        next,
      ),
      shown.length
        ? growing(h("ul.rows.staff"), shown, row, 30)
        : empty("check", `Nobody is ${label.toLowerCase()}`, ""),
    ),
  ];
}

const isDecided = (person) => person.candidates[0]?.reasons[0] === "a curator's decision";

function person(one, reload, signal) {
  const settle = (kind, author) => commit({ kind, person: one.id, author: author.id }, reload);
  async function search() {
    const author = await pick("authors", {
      title: `Who is ${one.name}?`,
      label: "An author’s name",
    });
    if (author) await settle("staff", author);
  }
  const candidate = ({ author, probability, reasons }) =>
    h(
      "li.candidate",
      h(
        "span.grow",
        h("a.name", { href: to.author(author.id) }, author.name),
        h("span.meta"),
        h("span.meta", dotted(count(author.papers, "paper"), sentence(reasons.join(", ")))),
      ),
      !isDecided(one) && h("strong.fixed", percent(probability)),
      !isDecided(one) &&
        button("This is them", () => settle("staff", author), `This is them: ${author.name}`),
      button("Not them", () => settle("not-staff", author), `Not them: ${author.name}`),
    );
  const likeliest = one.candidates.slice(0, 5);
  const rows = likeliest.map(candidate);
  describe(
    likeliest.map(({ author }) => author),
    rows,
    signal,
  );
  const about = dotted(one.id !== one.name && one.id, ...one.departments);
  return h(
    "li",
    h(
      "div.line",
      h("h2.grow", one.name, h("span.meta", ` ${about}`)),
      one.status === "unclear" && h("span.badge.warn", "Unclear"),
      one.author_id && h("span.meta", `${number(one.papers ?? 0)} counted`),
      button("Search", search, `Search for ${one.name}`),
    ),
    h("ul", rows),
  );
}

const unlisted = ({ name, author_id, papers, detail }) =>
  h(
    "li",
    h(
      "a.row",
      { href: to.author(author_id) },
      h("span.grow", h("span.name", name), h("span.meta", sentence(detail))),
      h("span.meta.fixed", count(papers, "paper")),
    ),
  );
