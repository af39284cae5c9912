// The client of /api/v1.

import { inPageWords } from "./remedies.js";

export class Problem extends Error {
  constructor({ error, message }) {
    super(inPageWords(message));
    this.kind = error;
  }
}

export const get = (path, query, signal) => send("GET", path, query, { signal }).then(parse);
export const post = (path, query, body) => send("POST", path, query, encode(body)).then(parse);
export const remove = (path, query) => send("DELETE", path, query).then(parse);
export const put = (path, query, body) => send("PUT", path, query, encode(body)).then(parse);

/** Send the copy of a file, as `storage.js` makes it. */
export const postFile = (...request) => sendFile(...request).then(parse);

/** A file that the server makes, perhaps from the `copy` of one. */
export async function download(path, query, copy) {
  const answer = await (copy ? sendFile(path, query, copy) : send("GET", path, query));
  return answer.blob().catch(offline);
}

/** A page of a list; the last one, if the offset is past the end. */
export async function getPage(path, query, signal) {
  const offset = Math.min(Math.max(parseInt(query.offset) || 0, 0), 1e9);
  const page = await get(path, { ...query, offset }, signal);
  if (!offset || offset < page.total) return page;
  const last = Math.max(Math.ceil(page.total / query.limit) - 1, 0) * query.limit;
  return get(path, { ...query, offset: last }, signal);
}

export const setToken = (token) => sessionStorage.setItem("token", token);
export const hasToken = () => Boolean(sessionStorage.getItem("token"));

/** The query string of the values that are set. */
export function queryString(query = {}) {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    [value].flat().map((v) => [key, v]),
  );
  const text = String(
    new URLSearchParams(pairs.filter(([, value]) => value != null && value !== "")),
  );
  return text && `?${text}`;
}

const parse = (answer) => answer.json().catch(offline);

const sendFile = (path, query, { name, bytes, column, encoding }, signal) =>
  send("POST", path, { name, column, encoding, ...query }, { body: bytes, signal });

function offline(error) {
  if (error.name === "AbortError") throw error;
  const message = "graphres does not answer. If its window was closed, start it again.";
  throw new Problem({ error: "offline", message });
}

function encode(body) {
  if (body === undefined || body instanceof Blob) return { body };
  return { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
}

async function send(method, path, query, { headers = {}, ...options } = {}) {
  if (hasToken()) headers.Authorization = `Bearer ${sessionStorage.getItem("token")}`;
  const address = `/api/v1${path}${queryString(query)}`;
  const answer = await fetch(address, { method, headers, ...options }).catch(offline);
  if (answer.ok) return answer;
  const unknown = { error: "internal", message: `The server answered ${answer.status}.` };
  throw new Problem(await answer.json().catch(() => unknown));
}
