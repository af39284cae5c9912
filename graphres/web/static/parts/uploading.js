// Send exports to the server. It goes on while the user looks at other pages.

import * as api from "../api.js";
import { copyOf } from "../storage.js";

const RETRY = 1000; // milliseconds, while the server's queue of jobs is full

/** The files that the server does not have yet, or has refused, in the shape of jobs. */
export const outbox = [];
/** The copy that each job was given, so that its columns can be chosen. */
export const sent = new Map();

export const isSending = () => outbox.some((job) => job.state === "running");
addEventListener("beforeunload", (event) => isSending() && event.preventDefault());

async function whenThereIsRoom(request) {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (error.kind !== "busy") throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY));
    }
  }
}

/**
 * Queue a load for each file or copy, and then one run, which is quicker and surer than one for
 * each. Once they are queued, they are done even if the page is closed.
 */
export async function upload(files, changed) {
  const entries = [...files, { name: null }].map(({ name }) => ({
    id: `sending-${Math.random()}`,
    task: name === null ? "run" : "load",
    file: name,
    state: "running",
    stage: "sending",
  }));
  outbox.push(...entries);
  changed();
  for (const [index, entry] of entries.entries()) {
    try {
      if (entry.task === "run") await whenThereIsRoom(() => api.post("/runs"));
      else await send(files[index]);
      outbox.splice(outbox.indexOf(entry), 1);
    } catch (problem) {
      Object.assign(entry, { state: "failed", problem });
    }
    changed();
  }
}

async function send(file) {
  const copy = await copyOf(file);
  const job = await whenThereIsRoom(() => api.postFile("/papers", { resolve: false }, copy));
  sent.set(job.id, copy);
}
