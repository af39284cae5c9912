// An author's coauthors and the ties among them. Point to see ties, drag to untangle, click to go.

import { fill, h, svg, whenSized } from "../dom.js";
import { count, shorten, to } from "../format.js";
import { arrange } from "./forces.js";

const HINT = "Point at an author to see their ties, drag to untangle, click to open.";

export function graph(network) {
  const nodes = network.authors.map((author) => ({ author }));
  const byId = new Map(nodes.map((node) => [node.author.id, node]));
  const edges = network.edges.map(([a, b, papers]) => ({ a: byId.get(a), b: byId.get(b), papers }));
  const [canvas, caption] = [h("div"), h("figcaption.meta", HINT)];

  function highlight(chosen) {
    const ties = edges.filter(({ a, b }) => a === chosen || b === chosen);
    const near = new Set(ties.flatMap(({ a, b }) => [a, b]));
    canvas.classList.toggle("pointed", Boolean(chosen));
    for (const edge of edges) edge.element.classList.toggle("near", ties.includes(edge));
    for (const node of nodes) node.element.classList.toggle("near", near.has(node));
    const spoke = chosen !== nodes[0] && ties.find(({ a, b }) => a === nodes[0] || b === nodes[0]);
    const together = spoke ? `, ${spoke.papers} with ${nodes[0].author.name}` : "";
    fill(
      caption,
      chosen ? `${chosen.author.name}: ${count(chosen.author.papers, "paper")}${together}` : HINT,
    );
  }

  function place() {
    for (const { element, x, y } of nodes)
      element.setAttribute("transform", `translate(${x} ${y})`);
    for (const { element, a, b } of edges)
      element.setAttribute("d", `M${a.x} ${a.y}L${b.x} ${b.y}`);
  }

  function drawNode(node, index) {
    const r = index ? Math.min(3.5 + 0.7 * Math.sqrt(node.author.papers), 11) : 13;
    const [point, leave] = [() => highlight(node), () => highlight(null)];
    const events = { onpointerenter: point, onpointerleave: leave, onfocus: point, onblur: leave };
    node.element = svg(
      index ? "a.node" : "a.node.centre",
      {
        href: to.author(node.author.id, { tab: "coauthors" }),
        "aria-label": node.author.name,
        ...events,
      },
      svg("circle", { r }),
      svg("text", { y: r + 13 }, shorten(node.author.name, index ? 18 : 30)),
    );
    draggable(node, canvas, place);
    return node.element;
  }

  function drawEdge(edge) {
    const spoke = edge.a === nodes[0] || edge.b === nodes[0];
    const thickness = 0.7 + 0.4 * Math.log2(edge.papers);
    return (edge.element = svg(spoke ? "path.spoke" : "path", { "stroke-width": thickness }));
  }

  whenSized(canvas, (width) => {
    const height = Math.max(320, Math.min(900, (nodes.length * 13500) / width));
    arrange(nodes, edges, width, height);
    fill(canvas, svg("svg", { width, height }, edges.map(drawEdge), nodes.map(drawNode)));
    place();
  });
  return h("figure.graph", { "aria-label": "Coauthor graph" }, canvas, caption);
}

function draggable(node, canvas, place) {
  const { element } = node;
  let start, dragged;
  element.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    element.setPointerCapture(event.pointerId);
    [start, dragged] = [event, false];
  });
  element.addEventListener("pointermove", (event) => {
    if (!element.hasPointerCapture(event.pointerId)) return;
    dragged ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > 4;
    if (!dragged) return;
    const box = canvas.getBoundingClientRect();
    node.x = Math.max(10, Math.min(box.width - 10, event.clientX - box.left));
    node.y = Math.max(10, Math.min(box.height - 10, event.clientY - box.top));
    place();
  });
  element.addEventListener("click", (event) => dragged && event.detail && event.preventDefault());
}
