// Add exports or fetch records, watch them resolve, and take a load back.

import * as api from "../api.js";
import { fill, h } from "../dom.js";
import { to } from "../format.js";
import { chooseColumns } from "../parts/columns.js";
import { chooseFile, dropzone } from "../parts/dropzone.js";
import { fetchForm } from "../parts/fetching.js";
import { isOpen, jobCard } from "../parts/job.js";
import { card, facts, heading, tabs } from "../parts/layout.js";
import { loadsCard } from "../parts/loads.js";
import { registerCard } from "../parts/register.js";
import { notice } from "../parts/states.js";
import { isSending, outbox, sent, upload } from "../parts/uploading.js";
import { copyOf, kept } from "../storage.js";
import { pending } from "./overview.js";

const POLL = 400; // milliseconds
const WAYS = { files: "From files", fetch: "From OpenAlex" };
const INTERRUPTED = {
  state: "failed",
  problem: { message: "graphres was stopped before it reported the end. Please do this again." },
};

// The jobs that were open at the last look. A server that restarts has forgotten them.
const watched = kept("jobs", []);

export async function add({ query: { way }, signal }) {
  const banner = h("div");
  const list = h("ul.stack", { "aria-live": "polite" });
  const loads = h("div");
  const register = h("div");
  const drawn = new Map(); // by key, so that what has not changed is left as it is
  let timer;
  let looks = 0;

  function part(key, data, draw) {
    const state = JSON.stringify(data);
    if (drawn.get(key)?.state !== state) drawn.set(key, { state, element: draw() });
    return drawn.get(key).element;
  }
  function place(parent, elements) {
    const isSame = (element, at) => parent.children[at] === element;
    if (parent.children.length !== elements.length || !elements.every(isSame))
      fill(parent, elements);
  }
  async function refresh() {
    const look = ++looks;
    const unsent = outbox.filter((job) => job.task === "load" || job.problem).toReversed();
    const { jobs } = await api.get("/jobs", {}, signal);
    if (look !== looks) return;
    const lost = watched.read().filter(({ id }) => !jobs.some((job) => job.id === id));
    watched.write([...jobs.filter(isOpen), ...lost]);
    const all = [...unsent, ...jobs, ...lost.map((job) => ({ ...job, ...INTERRUPTED }))];
    const cards = all
      .filter(isWorthShowing)
      .map((job) => part(job.id, job, () => jobCard(job, reread)));
    place(list, cards);
    if (jobs.some(isOpen) || isSending()) return (fill(banner), later(POLL));
    const [library, given, status] = await Promise.all(
      ["/overview", "/loads", "/register"].map((path) => api.get(path, {}, signal)),
    );
    fill(banner, pending(library, watch));
    const drawLoads = () => loadsCard(given.loads, watch);
    place(loads, given.loads.length ? [part("loads", given, drawLoads)] : []);
    const drawRegister = () => registerCard(status, library.papers > 0, watch);
    place(register, [part("register", [status, library.papers > 0], drawRegister)]);
  }
  function later(delay) {
    clearTimeout(timer);
    timer = setTimeout(watch, delay);
  }
  function watch() {
    refresh().catch(
      (error) => signal.aborted || (fill(banner, notice("bad", error.message)), later(5 * POLL)),
    );
  }

  /** Load a job's file again with other columns, in place of what was misread. */
  async function reread(job) {
    const file = sent.get(job.id) ?? (await chooseFile()); // a reload forgets the file
    const copy = file && (await copyOf(file));
    const chosen = copy && (await chooseColumns(copy, { confirm: "Load it" }));
    if (!chosen) return;
    if (job.loaded?.load && chosen.name === job.file) {
      const isGone = (error) => error.kind === "not_found" || Promise.reject(error);
      await api.remove(`/loads/${encodeURIComponent(job.loaded.load)}`).catch(isGone);
    }
    await upload([chosen], watch);
  }

  await refresh();
  signal.addEventListener("abort", () => {
    if (!location.hash.startsWith("#/add"))
      watched.write(watched.read().filter(({ id }) => !isLost(id)));
  });
  const isLost = (id) => drawn.get(id)?.state.includes(INTERRUPTED.problem.message);
  if (!Object.hasOwn(WAYS, way)) way = "files";
  const zone = {
    text: "Drop exports here, or choose files",
    hint: "The format is told by content. Zip and gzip files are unpacked.",
    multiple: true,
    signal,
  };
  return [
    heading(
      "Add papers",
      "Duplicates are joined, authors keep their ids, and your decisions stand.",
      tabs("Where the papers come from", WAYS, way, (way) => to.page("add", { way })),
    ),
    banner,
    h(
      "div.columns",
      h(
        "div.stack",
        way === "fetch" ? fetchForm(watch) : dropzone(zone, (files) => upload(files, watch)),
        list,
        loads,
      ),
      h("div.stack", register, formats()),
    ),
  ];
}

/** A run that found nothing to do, as after a file that failed, is no news. */
const isWorthShowing = (job) => job.task !== "run" || job.state !== "done" || job.resolved.run;

const formats = () =>
  card(
    "What it reads",
    facts({
      Databases: "Scopus, Web of Science, PubMed, OpenAlex, Crossref, Dimensions, Lens, DBLP",
      References: "BibTeX, RIS, EndNote, CSL JSON",
      Others: "CSV, Excel, JSON Lines, PDF",
    }),
  );
