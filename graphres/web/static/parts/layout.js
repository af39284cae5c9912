// The pieces that most pages are made of.

import { fill, h } from "../dom.js";
import { count, number, to } from "../format.js";

export const heading = (title, lead, ...actions) =>
  h(
    "header.heading",
    h("div", h("h1", title), lead && h("p.lead.clamp", lead)),
    h("div.actions", actions),
  );

export const card = (title, ...content) => h("section.card", title && h("h2", title), content);

/** Links that switch a page's view, from {value: label}. */
export const tabs = (label, choices, current, address) =>
  h(
    "nav.tabs",
    { "aria-label": label },
    Object.entries(choices).map(([value, text]) =>
      h("a", { href: address(value), "aria-current": value === current && "true" }, text),
    ),
  );

/** A list of terms and values, without those that have none. */
export const facts = (entries) =>
  h(
    "dl.facts",
    Object.entries(entries).map(([term, value]) => {
      const values = [value].flat().filter(Boolean);
      return (
        values.length &&
        h(
          "div",
          h("dt", term),
          values.map((one) => h("dd", one)),
        )
      );
    }),
  );

/** Large numbers side by side, each from [label, value, about]. */
export const figures = (entries) =>
  h(
    "dl.figures",
    entries.map(([label, value, about]) =>
      h("div", h("dt", label), h("dd", number(value)), h("dd.meta", about)),
    ),
  );

export const table = (label, header, rows) =>
  h(
    "div.table",
    { tabindex: 0, role: "region", "aria-label": label },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          header.map((cell) => h(cell ? "th" : "td", cell)),
        ),
      ),
      h(
        "tbody",
        rows.map((row) =>
          h(
            "tr",
            row.map((cell) => h("td", cell)),
          ),
        ),
      ),
    ),
  );

/** A box that shows the `page` for the words entered. */
export function searchForm(label, page, value) {
  const input = h("input", {
    type: "search",
    value,
    maxlength: 500,
    placeholder: label,
    "aria-label": label,
  });
  const onsubmit = (event) => (
    event.preventDefault(),
    location.assign(to.page(page, { q: input.value.trim() }))
  );
  return h("form.line", { onsubmit }, input, h("button.button", "Search"));
}

export const outside = (href, text) => h("a", { href, target: "_blank", rel: "noreferrer" }, text);
export const orcid = (id) => outside(`https://orcid.org/${encodeURIComponent(id)}`, id);

export const otherSpellings = (author) => author.aliases.filter((alias) => alias !== author.name);

export const authorRow = (author, detail = otherSpellings(author).slice(0, 4).join(" · ")) =>
  h(
    "li",
    h(
      "a.row",
      { href: to.author(author.id) },
      h("span.grow", h("span.name", author.name), h("span.meta", detail)),
      h("span.meta.fixed", count(author.papers, "paper")),
    ),
  );

/** A list that shows `first` items, and more on request. */
export function growing(list, items, draw, first) {
  const button = h("button.more", {
    type: "button",
    onclick: () => extend(100)[0].querySelector("a, button, select")?.focus(),
  });
  function extend(by) {
    const added = items.slice(list.children.length, list.children.length + by).map(draw);
    list.append(...added);
    const left = items.length - list.children.length;
    fill(button, left > 100 ? `Show more (${number(left)} left)` : `Show ${left} more`);
    button.hidden = !left;
    return added;
  }
  extend(first);
  return [list, button];
}

export function pager({ offset, total }, size, address) {
  const step = (text, start, possible) =>
    possible && h("a.button", { href: address(start || null) }, text);
  return (
    total > size &&
    h(
      "nav.pager",
      { "aria-label": "Pages" },
      h(
        "span.meta.grow",
        `${number(offset + 1)}–${number(Math.min(offset + size, total))} of ${number(total)}`,
      ),
      step("Previous", Math.max(offset - size, 0), offset > 0),
      step("Next", offset + size, offset + size < total),
    )
  );
}
