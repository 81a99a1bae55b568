// The map's data: nodes and links with their places, and for each side of a change their facts and the paths.
// Link n has two directions: 2n from its first end, and 2n + 1 back.

class Topology {
  constructor(data, review, headends) {
    this.nodes = data.nodes.map(([name, x, y], id) => ({ kind: "node", id, name, title: name, x, y, links: [] }));
    const bundles = new Map();
    this.links = data.links.map(([one, other, name], id) => {
      const ends = [this.nodes[one], this.nodes[other]];
      const title = `${ends[0].name} - ${ends[1].name}${name && ` (${name})`}`;
      const key = `${one} ${other}`;
      if (!bundles.has(key)) bundles.set(key, []);
      const link = { kind: "link", id, name, title, ends, parallels: bundles.get(key) };
      for (const list of [link.parallels, ends[0].links, ends[1].links]) list.push(link);
      return link;
    });
    this.after = new Side(this, data.after);
    this.before = data.before && new Side(this, data.before);
    this.policies = headends.flatMap((headend) => headend.policies).filter((policy) => policy.endpoint);
    if (review.changes) this.attach(review.changes, data.earlierPaths ?? {});
  }

  /** Gives each change its `target` on the map, and each target its `change`. */
  attach(changes, earlierPaths) {
    const elements = new Map([...this.nodes, ...this.links].map((each) => [`${each.kind} ${each.title}`, each]));
    const policies = new Map(this.policies.map((each) => [`${each.color} ${each.endpoint} ${each.headend.name}`, each]));
    changes.forEach((change, position) => {
      const [color, endpoint] = change.policy ?? [];
      const [name] = change.headends;
      const removed = endpoint && this.before && { color, endpoint, headend: { name }, paths: [] };
      const target = endpoint ? (policies.get(`${color} ${endpoint} ${name}`) ?? removed) : elements.get(change.subject);
      if (target) change.target = Object.assign(target, { change, earlierPaths: earlierPaths[position] ?? [] });
    });
  }

  /** Each path of a policy with the links and waypoints that it has on one side. */
  routes(policy, side) {
    if (side === this.after || !policy.change) return policy.paths.map((path) => this.after.route(path));
    return policy.earlierPaths.map((path) => side.route(path));
  }

  /** The earlier paths that moved or went. Of each, only the links that it left are drawn. */
  abandoned(policy) {
    const now = new Map(this.routes(policy, this.after).map((route) => [route.preference, route.directions]));
    const left = ({ preference, directions }) => new Set([...directions].filter((each) => !now.get(preference)?.has(each)));
    return this.routes(policy, this.before)
      .filter(({ preference }) => !now.has(preference) || policy.change.moved.includes(preference))
      .map((route) => ({ ...route, earlier: true, drawn: left(route) }));
  }

  linkOf(direction) {
    return this.links[direction >> 1];
  }

  tailOf(direction) {
    return this.linkOf(direction).ends[direction & 1];
  }

  headOf(direction) {
    return this.tailOf(direction ^ 1);
  }
}

/** The network before the change, or after it. */
class Side {
  constructor(topology, data) {
    Object.assign(this, data, { topology, headends: new Map(data.headends), addresses: new Map(data.addresses) });
    this.headendNodes = new Set(this.headends.values());
  }

  /** Undefined if this side lacks the node or link. */
  factsOf({ kind, id }) {
    return (kind === "node" ? this.nodes : this.links)[id];
  }

  /** How many of a link's two directions are in an NRP. */
  directionsIn(nrp, { id }) {
    const outside = this.outsideNrps[nrp];
    return outside ? 2 - hasBit(outside, 2 * id) - hasBit(outside, 2 * id + 1) : 0;
  }

  /** The nodes where a leg ends. There are several after an anycast SID, and none at an obstacle. */
  endsOf(leg) {
    const steps = this.legs[leg];
    if (typeof steps === "string") return [];
    return [...new Set(steps.map(([, node, link]) => (link < 0 ? this.topology.nodes[node] : this.topology.headOf(link))))];
  }

  route({ preference, role, legs, dynamic }) {
    const directions = new Set();
    const lists = legs.map((list) => {
      const obstacle = list.map((leg) => this.legs[leg]).find((leg) => typeof leg === "string");
      const followed = obstacle ? list.slice(0, -1) : list;
      for (const [start, node, link] of followed.flatMap((leg) => this.legs[leg])) {
        for (const direction of this.between(start, node)) directions.add(direction);
        if (link >= 0) directions.add(link);
      }
      return { waypoints: followed.map((leg) => this.endsOf(leg)), obstacle };
    });
    return { preference, role, dynamic, directions, drawn: directions, lists };
  }

  /** The directions of all the IGP's shortest paths from one node to another. */
  *between(start, end) {
    const reached = new Set(start === end ? [] : [this.topology.nodes[end]]);
    for (const node of reached) {
      for (const link of node.links) {
        const inward = 2 * link.id + (link.ends[0] === node);
        if (!hasBit(this.shortestPaths[start], inward)) continue;
        reached.add(this.topology.tailOf(inward));
        yield inward;
      }
    }
  }
}

function hasBit(hex, bit) {
  return (parseInt(hex.at(-1 - (bit >> 2)) ?? "0", 16) >> (bit & 3)) & 1;
}

/** The path that carries the traffic and the one that would take over, with the links that both cross. */
function protection(topology, routes) {
  const [first, second] = routes.filter((route) => route.role !== "invalid");
  if (!first?.directions.size || !second?.directions.size) return undefined;
  const crossed = [...first.directions].filter((each) => second.directions.has(each) || second.directions.has(each ^ 1));
  return { first, second, shared: [...new Set(crossed.sort((a, b) => a - b).map((each) => topology.linkOf(each)))] };
}
