// One picture of the map, in pixels, so lines and text keep their size at any zoom.
// What is plain is merged into a few SVG paths, which keeps thousands of links quick to draw.

const LANE = 6; // pixels between paths on one link
const CHARACTER = 7; // about the width of one in a label
const CELL = 6; // of the grid that keeps labels apart
const FAR = 0.14; // below this scale, links are too short for details
const AROUND = [[0, 1], [0, -1], [1, 0], [-1, 0], [0.8, 0.8], [-0.8, 0.8], [0.8, -0.8], [-0.8, -0.8]];
const SIGNS = { added: "+", removed: "\u2212", changed: "\u0394" };

function svg(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const xy = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
const circle = (at, r) => `M${xy(at)}m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const square = (at, r) => `M${xy(at)}m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
const triangle = (at, r) => `M${xy(at)}m0 ${-1.3 * r}l${1.2 * r} ${2.1 * r}h${-2.4 * r}z`;
const cross = (at, r) => `M${xy(at)}m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;

/** A link's line. `bend` tells parallel links apart, and `shift` the paths on one link. */
class Curve {
  constructor(from, to, bend, shift) {
    this.length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const [nx, ny] = [(from.y - to.y) / this.length, (to.x - from.x) / this.length];
    const beside = ({ x, y }, by) => ({ x: x + nx * by, y: y + ny * by });
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    this.points = [beside(from, shift), beside(middle, shift + 2 * bend), beside(to, shift)];
  }

  at(t) {
    const [a, b, c] = this.points;
    const mix = (axis) => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * b[axis] + t * t * c[axis];
    return { x: mix("x"), y: mix("y") };
  }

  /** Points along it, no more than `gap` pixels apart. */
  samples(gap) {
    const steps = Math.ceil(this.length / gap);
    return Array.from({ length: steps + 1 }, (_, step) => this.at(step / steps));
  }

  toString() {
    const [a, b, c] = this.points.map(xy);
    return `M${a}Q${b} ${c}`;
  }
}

/** The parts of the picture that are in use, on a coarse grid. */
class Cells {
  used = new Set();

  add(at, width, height) {
    this.some(at, width, height, (cell) => void this.used.add(cell));
  }

  meets(at, width, height) {
    return this.some(at, width, height, (cell) => this.used.has(cell));
  }

  some({ x, y }, width, height, test) {
    for (let column = Math.floor((x - width / 2) / CELL); column * CELL < x + width / 2; column++) {
      for (let row = Math.floor((y - height / 2) / CELL); row * CELL < y + height / 2; row++) {
        if (test(column * 4096 + row)) return true;
      }
    }
    return false;
  }
}

/** `scene` says what to show; see NetworkMap.compose. */
class Drawing {
  constructor(topology, scene, view) {
    Object.assign(this, view.size, { topology, scene, scale: view.scale, shapes: [], labels: [] });
    [this.taken, this.written] = [new Cells(), new Cells()]; // all that a label must not cover, and the labels alone
    this.points = topology.nodes.map(({ x, y }) => ({
      x: (x - view.x) * view.scale + this.width / 2,
      y: (y - view.y) * view.scale + this.height / 2,
    }));
    this.radius = Math.min(8, Math.max(1, 13 * view.scale));
    this.far = view.scale < FAR;
    this.nodes = topology.nodes.filter((node) => scene.factsOf(node) && this.inView([node]));
    this.links = topology.links.filter((link) => scene.factsOf(link) && this.inView(link.ends));
    this.reserve({ x: this.width - 110, y: this.height - 20 }, 220, 40); // the zoom buttons
    this.drawHalos();
    this.drawLinks();
    // A path that only passes by a node is drawn over it.
    const onRoute = (node) => scene.crossed.has(node) || scene.ends.includes(node);
    this.drawNodes(this.nodes.filter((node) => !onRoute(node)));
    this.drawRoutes();
    this.drawNodes(this.nodes.filter(onRoute));
    this.drawMarks();
    this.drawLabels();
  }

  inView(nodes) {
    const points = nodes.map(({ id }) => this.points[id]);
    const meets = (axis, size) => points.some((at) => at[axis] > -20) && points.some((at) => at[axis] < size + 20);
    return meets("x", this.width) && meets("y", this.height);
  }

  curve(link, shift = 0) {
    const { ends, parallels } = link;
    const gap = Math.min(24, 45 * this.scale, (180 * this.scale) / parallels.length);
    const bend = (parallels.indexOf(link) - (parallels.length - 1) / 2) * gap;
    return new Curve(this.points[ends[0].id], this.points[ends[1].id], bend, shift);
  }

  /** One SVG path for each class. */
  merge(items, classOf, outlineOf) {
    const outlines = new Map();
    for (const item of items) {
      const name = classOf(item);
      outlines.set(name, (outlines.get(name) ?? "") + outlineOf(item));
    }
    for (const [name, d] of outlines) this.shapes.push(svg(`path.${name}`, { d }));
  }

  drawHalos() {
    const { shared, selected, actionOf } = this.scene;
    const outline = (each) => (each.ends ? this.curve(each) : circle(this.points[each.id], this.radius));
    this.merge([...this.links, ...this.nodes].filter(actionOf), (each) => `halo.${actionOf(each)}`, outline);
    this.merge(shared, () => "halo.shared", outline);
    this.merge(selected ? [selected] : [], () => "halo.selected", outline);
  }

  drawLinks() {
    const { side, nrp, routes, selected, factsOf } = this.scene;
    const classOf = (link) => {
      if (!side.factsOf(link)) return "gone";
      if (factsOf(link).drained) return "drained";
      return nrp ? ["outside", "one-way", "in-nrp"][side.directionsIn(nrp, link)] : "";
    };
    const covered = new Set(routes.flatMap((route) => [...(route.drawn)].map((each) => this.topology.linkOf(each))));
    const bare = this.links.filter((link) => !covered.has(link) || classOf(link) === "outside");
    const near = (link) => (link.ends.includes(selected) ? "near" : "");
    this.merge(bare, (link) => `wire.${classOf(link)}.${near(link)}`, (link) => this.curve(link));
    // Where links would fill the picture, they fade.
    const length = bare.reduce((sum, link) => sum + Math.min(this.curve(link).length, this.height), 0);
    this.ink = Math.max(0.3, Math.min(1, (0.07 * this.width * this.height) / (length || 1)));
  }

  /** Paths on one link lie side by side, each with an arrow. */
  drawRoutes() {
    const { routes } = this.scene;
    const lanes = new Map(); // the strands of each link
    const strands = routes.map((route) =>
      [...(route.drawn)].map((direction) => {
        const link = this.topology.linkOf(direction);
        const strand = { link, backward: direction & 1 };
        lanes.set(link, [...(lanes.get(link) ?? []), strand]);
        return strand;
      }),
    );
    routes.forEach((route, at) => {
      const group = svg(`g.route.${route.earlier ? "earlier." : ""}${route.role}`);
      for (const strand of strands[at].filter(({ link }) => this.inView(link.ends))) {
        const beside = lanes.get(strand.link);
        const curve = this.curve(strand.link, (beside.indexOf(strand) - (beside.length - 1) / 2) * LANE);
        const [from, to] = [strand.link.ends[strand.backward], strand.link.ends[1 - strand.backward]];
        group.append(svg("path.strand", { d: curve }, svg("title", {}, `${from.name} > ${to.name}`)));
        if (curve.length > 22) group.append(this.arrow(curve, strand.backward));
        for (const point of curve.samples(CELL)) this.taken.add(point, 1, 1);
      }
      this.shapes.push(group);
    });
  }

  arrow(curve, backward) {
    const [behind, at] = (backward ? [0.5, 0.44] : [0.5, 0.56]).map((t) => curve.at(t));
    const degrees = (Math.atan2(at.y - behind.y, at.x - behind.x) * 180) / Math.PI;
    return svg("path.arrow", { d: "M6 0l-12 6l2.5 -6l-2.5 -6z", transform: `translate(${xy(at)}) rotate(${degrees})` });
  }

  drawNodes(nodes) {
    const { side, factsOf, ends, crossed } = this.scene;
    const classOf = (node) => {
      const { drained, overload } = factsOf(node);
      if (!side.factsOf(node)) return "dot.gone";
      if (drained || overload) return drained ? "dot.drained" : "dot.overloaded";
      return ends.includes(node) ? "dot.end" : crossed.has(node) && !this.far ? "dot.crossed" : "dot";
    };
    this.merge(nodes, classOf, (node) => {
      const shape = factsOf(node).overload ? triangle : side.headendNodes.has(node.id) ? square : circle;
      const [at, radius] = [this.points[node.id], this.radiusOf(node)];
      if (radius > 3) this.taken.add(at, 2 * radius, 2 * radius);
      return shape(at, radius);
    });
  }

  radiusOf(node) {
    const { factsOf, ends, crossed } = this.scene;
    const { drained, overload } = factsOf(node);
    return Math.max(this.radius, ends.includes(node) || drained || overload ? 6.5 : crossed.has(node) && !this.far ? 3 : 0);
  }

  /** On a link it is off the middle, where arrows are and links cross. */
  anchorOf(element) {
    return element.ends ? this.curve(element).at(0.3) : this.points[element.id];
  }

  drawMarks() {
    const drained = [...this.links, ...this.nodes].filter((each) => this.scene.factsOf(each).drained);
    this.merge(drained, () => "cross", (each) => cross(this.anchorOf(each), each.ends ? 5 : 3.5));
    for (const each of drained) this.taken.add(this.anchorOf(each), 10, 10);
  }

  /** The most important first. A label that finds no room waits for a closer view. */
  drawLabels() {
    const { routes, shared, selected, ends, crossed, side, factsOf, actionOf } = this.scene;
    const waypoints = new Set(routes.flatMap((route) => route.lists.flatMap((list) => list.waypoints.flat())));
    const notes = (each) => [factsOf(each).drained && "drained", factsOf(each).overload && "overloaded"].filter(Boolean);
    const tests = [
      (node) => node === selected || ends.includes(node),
      (node) => notes(node).length || actionOf(node),
      (node) => waypoints.has(node) && !this.far,
      (node) => crossed.has(node) && !this.far,
      (node) => side.headendNodes.has(node.id),
      () => true,
    ];
    const ranked = tests.map(() => []);
    for (const node of this.nodes) ranked[tests.findIndex((test) => test(node))].push(node);
    const name = (style, apart) => (node) => {
      const text = [SIGNS[actionOf(node)], node.name, ...notes(node).map((note) => `(${note})`)].filter(Boolean).join(" ");
      this.label(`node-name.${style}.${actionOf(node) ?? ""}`, text, node, apart);
    };
    ranked.slice(0, 2).flat().forEach(name("strong", 0));
    for (const route of routes.filter((each) => !each.earlier && !this.far)) this.drawWaypoints(route);
    ranked[2].forEach(name("strong", 0));
    for (const link of this.links) {
      const named = link.parallels.length > 1 && this.scale > 0.7 && link.name;
      const text = [SIGNS[actionOf(link)], named].filter(Boolean).join(" ");
      if (text) this.labelOn(link, `link-name.strong.${actionOf(link) ?? ""}`, text);
    }
    for (const link of shared.filter((each) => each.parallels.length === 1 && !this.far)) {
      this.label("link-name", "shared", link, 0);
    }
    ranked[3].forEach(name("crossed", this.scale < 0.5 ? 4 : 0));
    const apart = this.scale < 0.5 ? 30 : 1; // from afar, a few names are enough to find one's way
    for (const nodes of ranked.slice(4)) nodes.sort((a, b) => b.links.length - a.links.length).forEach(name("", apart));
  }

  /** Each segment's number, beside the node where it ends. */
  drawWaypoints({ lists, role }) {
    const numbers = new Map();
    for (const { waypoints } of lists) {
      waypoints.forEach((nodes, at) => nodes.forEach((node) => numbers.set(node, new Set(numbers.get(node)).add(at + 1))));
    }
    for (const [node, some] of numbers) {
      const text = [...some].join(",");
      const width = 9 + CHARACTER * text.length;
      const at = this.room(node, width, 16, 0);
      if (!at) continue;
      const box = svg("rect", { x: at.x - width / 2, y: at.y - 8, width, height: 16, rx: role === "active" ? 8 : 2 });
      this.labels.push(svg(`g.waypoint.${role}`, {}, box, svg("text", at, text)));
    }
  }

  label(classes, text, element, apart) {
    const at = this.room(element, CHARACTER * text.length + 2, 14, apart);
    if (at) this.labels.push(svg(`text.${classes}`, at, text));
  }

  /** On the link's own line, so that it cannot be taken for a parallel link's. */
  labelOn(link, classes, text) {
    const [curve, width] = [this.curve(link), CHARACTER * text.length + 2];
    const places = (link.parallels.length > 1 ? [0.5, 0.3, 0.7] : [0.72, 0.5]).map((t) => curve.at(t));
    const at = places.find((place) => !this.written.meets(place, width, 10));
    if (at) this.labels.push(svg(`text.${classes}`, this.reserve(at, width, 14), text));
  }

  reserve(at, width, height) {
    this.taken.add(at, width, height);
    this.written.add(at, width, height);
    return at;
  }

  /** The sides on which a label may stand, the best first: away from a node's links. */
  sidesOf(element) {
    if (element.ends) return AROUND;
    if (element.sides) return element.sides;
    const neighbors = element.links.flatMap((link) => link.ends).filter((node) => node !== element);
    const angles = neighbors.map((node) => Math.atan2(node.y - element.y, node.x - element.x));
    const crowding = ([dx, dy]) => Math.max(0.5, ...angles.map((angle) => Math.cos(angle - Math.atan2(dy, dx))));
    element.sides = AROUND.map((side) => [crowding(side), side]).sort(([a], [b]) => a - b).map(([, side]) => side);
    return element.sides;
  }

  /** Takes a free place by a node or link for a box, unless a label is within `apart` pixels. Gives its middle. */
  room(element, width, height, apart) {
    const [anchor, radius] = [this.anchorOf(element), element.ends ? 4 : this.radiusOf(element)];
    if (apart && this.written.meets(anchor, width + 2 * apart, height + 2 * apart)) return undefined;
    // What must be said, and so has no `apart`, may go further out, and at last over lines.
    const tries = [[CELL, this.taken], [2 * CELL, this.taken], [CELL, this.written]];
    for (const [gap, obstacles] of apart ? tries.slice(0, 1) : tries) {
      for (const [dx, dy] of this.sidesOf(element)) {
        const at = { x: anchor.x + dx * (radius + gap + width / 2), y: anchor.y + dy * (radius + gap + height / 2) };
        const inside = at.x > width / 2 && at.x < this.width - width / 2 && at.y > height / 2 && at.y < this.height - height / 2;
        if (inside && !obstacles.meets(at, width, height)) return this.reserve(at, width, height);
      }
    }
  }

  /** The node under a point, or else the link. */
  hit(point) {
    const away = ({ x, y }) => Math.hypot(x - point.x, y - point.y);
    const nearest = (elements, distanceOf, limit) =>
      elements.reduce((best, each) => {
        const distance = distanceOf(each);
        return distance < best.distance ? { each, distance } : best;
      }, { distance: limit }).each;
    const toLink = (link) => {
      const curve = this.curve(link);
      return away(curve.at(0.5)) > curve.length + 100 ? Infinity : Math.min(...curve.samples(5).map(away));
    };
    return nearest(this.nodes, (node) => away(this.points[node.id]), this.radius + 4) ?? nearest(this.links, toLink, 8);
  }
}
