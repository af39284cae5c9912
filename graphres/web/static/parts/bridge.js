// Two profiles with their shared coauthors between them and the others outside, as in D-Dupe.

import { fill, h, svg, whenSized } from "../dom.js";
import { count, shorten, to } from "../format.js";

const ROW = 27;
const MOST = 6; // in a column
const NARROW = 560; // below this width, only the shared coauthors are drawn
const LETTER = 6.9; // pixels, on average

/** A coauthor is shared if both sides have that author or, less surely, one of that name. */
function divide(left, right) {
  const rest = new Set(right);
  const take = (test) => [...rest].find((other) => test(other) && rest.delete(other));
  const pairs = left.map((one) => [one, take((other) => other.id === one.id)]);
  for (const pair of pairs) pair[1] ??= take((other) => other.name === pair[0].name);
  const shared = pairs.filter(([, other]) => other);
  shared.sort(([a, b], [c, d]) => Math.min(c.papers, d.papers) - Math.min(a.papers, b.papers));
  return { shared, own: [pairs.filter(([, other]) => !other).map(([one]) => one), [...rest]] };
}

export function bridge(first, second) {
  const { shared, own } = divide(first.coauthors, second.coauthors);
  const figure = h("figure.bridge", { "aria-label": count(shared.length, "shared coauthor") });
  return whenSized(figure, (width) =>
    fill(figure, draw(shared, width < NARROW ? [[], []] : own, width)),
  );
}

function draw(shared, own, width) {
  const rows = Math.min(MOST, Math.max(shared.length, ...own.map((list) => list.length), 2));
  const [height, centre, wide] = [rows * ROW + 34, width / 2, width >= NARROW];
  const middle = height / 2 + 12;
  const hubs = wide ? [width * 0.3, width * 0.7] : [27, width - 27];
  const rims = [width * 0.195, width * 0.805];
  const half = wide ? Math.min(width * 0.115, 88) : Math.min(width * 0.24, 100);
  const [lines, marks] = [[], []];

  function column(items, x, anchor, each) {
    const shown = items.length > MOST ? items.slice(0, MOST - 1) : items;
    const y = (index) => middle + (index - (Math.min(items.length, MOST) - 1) / 2) * ROW;
    shown.forEach((item, index) => each(item, y(index)));
    if (shown.length < items.length) {
      marks.push(svg("text.faint", { x, y: y(MOST - 1), "text-anchor": anchor }, "and more"));
    }
  }
  function line(side, x, y, papers, style) {
    const bend = (hubs[side] + x) / 2;
    const d = `M${hubs[side]} ${middle}C${bend} ${middle} ${bend} ${y} ${x} ${y}`;
    lines.push(
      svg(`path.side-${side}.${style}`, { d, "stroke-width": 1.1 + Math.log2(papers) * 0.7 }),
    );
  }
  const link = (author, about, ...shapes) =>
    marks.push(
      svg("a", { href: to.author(author.id) }, svg("title", `${author.name}: ${about}`), shapes),
    );

  column(shared, centre, "middle", ([one, other], y) => {
    const style = one.id === other.id ? "shared" : "alike";
    line(0, centre - half, y, one.papers, style);
    line(1, centre + half, y, other.papers, style);
    const doubt = style === "alike" ? ". These are two authors of one name" : "";
    link(
      one,
      `${count(one.papers, "paper")} with A and ${other.papers} with B${doubt}`,
      svg(`rect.${style}`, { x: centre - half, y: y - 11, width: 2 * half, height: 22, rx: 11 }),
      svg(
        "text.strong",
        { x: centre, y, "text-anchor": "middle" },
        shorten(one.name, Math.floor((2 * half - 14) / LETTER)),
      ),
    );
  });
  own.forEach((list, side) => {
    const [x, anchor] = side ? [rims[1] + 10, "start"] : [rims[0] - 10, "end"];
    column(list, x, anchor, (author, y) => {
      line(side, rims[side], y, author.papers, "own");
      link(
        author,
        count(author.papers, "paper"),
        svg(`circle.side-${side}`, { cx: rims[side], cy: y, r: 3 }),
        svg(
          "text",
          { x, y, "text-anchor": anchor },
          shorten(author.name, Math.floor((rims[0] - 10) / LETTER)),
        ),
      );
    });
    marks.push(
      svg(`circle.side-${side}`, { cx: hubs[side], cy: middle, r: 15 }),
      svg("text.hub", { x: hubs[side], y: middle, "text-anchor": "middle" }, "AB"[side]),
      list.length &&
        svg("text.label", { x, y: 9, "text-anchor": anchor }, `Only with ${"AB"[side]}`),
    );
  });
  const [style, y, text] = shared.length
    ? ["label", 9, count(shared.length, "shared coauthor")]
    : ["faint", middle, "No shared coauthors"];
  marks.push(svg(`text.${style}`, { x: centre, y, "text-anchor": "middle" }, text));
  return svg("svg", { width, height }, lines, marks);
}
