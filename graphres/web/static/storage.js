// What outlasts a reload: small values for this tab, and the staff list for this browser.

/** A JSON value under a key, until the tab is closed. */
export const kept = (key, initial) => ({
  read: () => JSON.parse(sessionStorage.getItem(key)) ?? structuredClone(initial),
  write: (value) => sessionStorage.setItem(key, JSON.stringify(value)),
  clear: () => sessionStorage.removeItem(key),
});

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function files(mode) {
  const opening = indexedDB.open("graphres");
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  return (await finished(opening)).transaction("files", mode).objectStore("files");
}

/** The bytes of a file as they are now. A `File` cannot be read once it has changed on disk. */
export async function copyOf(file) {
  if (!(file instanceof File)) return file; // it is a copy already
  try {
    return { name: file.name, bytes: await file.arrayBuffer() };
  } catch {
    throw new Error(`${file.name} cannot be read. If it is a folder, choose the files in it.`);
  }
}

/** The staff list is such a copy, perhaps with the `column` and `encoding` that were chosen. */
export const staffList = {
  read: async () => (await finished((await files("readonly")).get("staff"))) ?? null,
  write: async (list) => finished((await files("readwrite")).put(list, "staff")),
};
