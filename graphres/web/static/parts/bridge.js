// Two profiles with their shared coauthors between them and the others outside, as in D-Dupe.

import { fill, h, svg, whenSized } from "../dom.js";
import { count, shorten, to } from "../format.js";

const ROW = 27;
const MOST = 6; // in a column
const NARROW = 560; // below this width, only the shared coauthors are drawn

const ruler = new OffscreenCanvas(1, 1).getContext("2d");

/** As much of a name as fits in so many pixels. */
function fitted(name, pixels) {
  ruler.font = `500 12.5px ${getComputedStyle(document.body).fontFamily}`;
  let letters = Math.min([...name].length, 100);
  while (letters > 2 && ruler.measureText(shorten(name, letters)).width > pixels) letters--;
  return shorten(name, letters);
}

/** The shared coauthors are those that the evidence counted. */
export function bridge({ profiles, shared }) {
  const own = profiles.map(({ coauthors }, side) =>
    coauthors.filter(({ id }) => !shared.some(({ ids }) => ids[side] === id)),
  );
  const figure = h("figure.bridge", { "aria-label": caption(shared) });
  return whenSized(figure, (width) =>
    fill(figure, draw(shared, width < NARROW ? [[], []] : own, width)),
  );
}

function caption(shared) {
  const alike = shared.filter((coauthor) => !coauthor.is_one_author).length;
  const sure = shared.length - alike;
  const text = sure ? count(sure, "shared coauthor") : "No shared coauthor";
  return alike ? `${text}, ${alike} with a like name` : text;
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

  column(shared, centre, "middle", ({ name, ids, papers, is_one_author }, y) => {
    const style = is_one_author ? "shared" : "alike";
    line(0, centre - half, y, papers[0], style);
    line(1, centre + half, y, papers[1], style);
    const doubt = is_one_author ? "" : ". These are two authors with like names";
    link(
      { id: ids[0] ?? ids[1] ?? name, name },
      `${count(papers[0], "paper")} with A and ${papers[1]} with B${doubt}`,
      svg(`rect.${style}`, { x: centre - half, y: y - 11, width: 2 * half, height: 22, rx: 11 }),
      svg("text.strong", { x: centre, y, "text-anchor": "middle" }, fitted(name, 2 * half - 14)),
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
        svg("text", { x, y, "text-anchor": anchor }, fitted(author.name, rims[0] - 18)),
      );
    });
    marks.push(
      svg(`circle.side-${side}`, { cx: hubs[side], cy: middle, r: 15 }),
      svg("text.hub", { x: hubs[side], y: middle, "text-anchor": "middle" }, "AB"[side]),
      list.length &&
        svg("text.label", { x, y: 9, "text-anchor": anchor }, `Only with ${"AB"[side]}`),
    );
  });
  const [style, y] = shared.length ? ["label", 9] : ["faint", middle];
  marks.push(svg(`text.${style}`, { x: centre, y, "text-anchor": "middle" }, caption(shared)));
  return svg("svg", { width, height }, lines, marks);
}
