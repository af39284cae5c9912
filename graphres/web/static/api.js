// The client of /api/v1.

export class Problem extends Error {
  constructor({ error, message }) {
    super(message);
    this.kind = error;
  }
}

export const get = (path, query, signal) => send("GET", path, query, { signal }).then(parse);
export const post = (path, query, body) => send("POST", path, query, encode(body)).then(parse);
export const remove = (path, query) => send("DELETE", path, query).then(parse);
export const download = (path, query) => send("GET", path, query).then((answer) => answer.blob());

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

const parse = (answer) => answer.json();

function encode(body) {
  if (body === undefined || body instanceof Blob) return { body };
  return { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
}

async function send(method, path, query, { headers = {}, ...options } = {}) {
  if (hasToken()) headers.Authorization = `Bearer ${sessionStorage.getItem("token")}`;
  let answer;
  try {
    answer = await fetch(`/api/v1${path}${queryString(query)}`, { method, headers, ...options });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const message = "The server does not answer. Check that `graphres serve` is still running.";
    throw new Problem({ error: "offline", message });
  }
  if (answer.ok) return answer;
  const unknown = { error: "internal", message: `The server answered ${answer.status}.` };
  throw new Problem(await answer.json().catch(() => unknown));
}
