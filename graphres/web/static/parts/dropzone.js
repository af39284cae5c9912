// A place to drop files on, or to choose them from.

import { h } from "../dom.js";
import { icon } from "./icons.js";

/** Resolves to the file that the user picks, or to null. */
export const chooseFile = () =>
  new Promise((resolve) => {
    const onchange = (event) => resolve(event.target.files[0]);
    h("input", { type: "file", onchange, oncancel: () => resolve(null) }).click();
  });

export function dropzone({ text, hint, multiple = false, signal }, take) {
  const chosen = () => {
    const files = [...input.files];
    input.value = ""; // so that the same file can be chosen again
    if (files.length) take(files);
  };
  const input = h("input.unseen", { type: "file", multiple, onchange: chosen });
  const zone = h(
    "label.dropzone",
    input,
    h("div.emblem", icon("upload")),
    h("strong", text),
    h("span.meta", hint),
  );

  // The whole window takes the drop. A near miss would otherwise open the file in its place.
  function dragged(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take([...event.dataTransfer.files]);
  }
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, dragged, { signal });
  return zone;
}
