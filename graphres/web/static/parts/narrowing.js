// The fields that narrow a fetch or a result to some years and types.

import { h } from "../dom.js";
import { sentence } from "../format.js";
import { checkbox, field } from "./dialogs.js";

const TYPES = [
  ...["article", "review", "conference paper", "chapter", "book", "preprint", "thesis"],
  ...["editorial", "letter", "meeting abstract", "book review", "correction", "retraction"],
  ...["report", "dataset", "other"],
];
const YEARS = String.raw`\s*(\d{4}\s*([\-–]\s*(\d{4})?)?|[\-–]\s*\d{4})\s*`;

export const yearsField = (value) =>
  field(
    "Years",
    h("input", { name: "years", value, pattern: YEARS, maxlength: 20, placeholder: "All" }),
    "Such as 2023, or 2019-2023.",
  );

export const typeBoxes = (chosen) =>
  h(
    "details",
    { open: chosen.length > 0 },
    h("summary", "Only some types of paper"),
    h(
      "div.boxes",
      TYPES.map((type) => checkbox("type", sentence(type), chosen.includes(type), type)),
    ),
  );
