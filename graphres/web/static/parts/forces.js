// Lay a small graph out in a box. The same graph always gets the same picture.

const ROUNDS = 260;
const COOLED = 220; // the later rounds only part labels
const LABEL = { width: 104, height: 44 }; // the room that a node and its name need

/** Sets x and y on each node. The first stays in the centre. */
export function arrange(nodes, edges, width, height) {
  const [centre, ...others] = nodes;
  const room = Math.sqrt((width * height) / nodes.length);
  const limits = { x: (width - LABEL.width) / 2 - 8, y: height / 2 - LABEL.height + 8 };
  Object.assign(centre, { x: 0, y: 0 });
  others.forEach((node, index) => {
    const [angle, reach] = [index * 2.4, 0.4 * Math.sqrt((index + 1) / nodes.length)];
    Object.assign(node, {
      x: width * reach * Math.cos(angle),
      y: height * reach * Math.sin(angle),
    });
  });
  const degree = new Map(
    nodes.map((node) => [node, edges.filter((e) => e.a === node || e.b === node).length]),
  );
  for (let round = 0; round < ROUNDS; round++) {
    const heat = Math.max(1 - round / COOLED, 0);
    if (round === COOLED) for (const axis in limits) stretch(others, axis, limits[axis]);
    for (const { a, b } of edges) {
      const spoke = a === centre || b === centre;
      const pull = (spoke ? 0.03 : 0.12 / Math.min(degree.get(a), degree.get(b))) * heat;
      nudge(a, b, (a.x - b.x) * pull, (a.y - b.y) * pull * (width / height) ** 0.5);
    }
    nodes.forEach((a, index) => nodes.slice(index + 1).forEach((b) => repel(a, b, room, heat)));
    Object.assign(centre, { x: 0, y: 0 });
    for (const node of others) {
      for (const axis in limits) node[axis] = clamp(node[axis], limits[axis]);
    }
  }
  for (const node of nodes)
    Object.assign(node, { x: node.x + width / 2, y: node.y + height / 2 - 6 });
}

/** Use the room that is left on either side of the centre. */
function stretch(nodes, axis, limit) {
  const places = nodes.map((node) => node[axis]);
  const [low, high] = [Math.min(...places, -limit / 2), Math.max(...places, limit / 2)];
  for (const node of nodes) node[axis] *= (0.95 * limit) / (node[axis] < 0 ? -low : high);
}

function repel(a, b, room, heat) {
  const [dx, dy] = [b.x - a.x || 0.1, b.y - a.y || 0.1];
  const push = (0.011 * heat * room * room) / (dx * dx + dy * dy + 100);
  nudge(a, b, dx * push, dy * push);
  const [overX, overY] = [LABEL.width - Math.abs(dx), LABEL.height - Math.abs(dy)];
  if (overX <= 0 || overY <= 0) return;
  const firm = 0.5 * (1 - heat);
  if (overX / LABEL.width < overY / LABEL.height) nudge(a, b, Math.sign(dx) * overX * firm, 0);
  else nudge(a, b, 0, Math.sign(dy) * overY * firm);
}

/** Move b by (dx, dy), and a the other way. */
function nudge(a, b, dx, dy) {
  [a.x, a.y, b.x, b.y] = [a.x - dx, a.y - dy, b.x + dx, b.y + dy];
}

const clamp = (value, limit) => Math.max(-limit, Math.min(limit, value));
