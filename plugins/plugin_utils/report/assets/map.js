// The map's panel: what is chosen, the controls that choose it, and the buttons in the rest of the page.

const SMALL = 40; // so many nodes fit the panel, so choosing something does not move the view

class NetworkMap {
  mode = "both"; // or "before" or "after"
  nrp = "";
  targets = new WeakMap(); // what each "Map" button shows

  constructor(data, review, headends) {
    this.topology = new Topology(data, review, headends);
    this.nrps = review.nrps;
    this.surface = svg("svg.surface", {
      tabindex: 0,
      role: "application",
      "aria-label": "The map. Arrow keys move it, plus and minus zoom, F fits the paths, and 0 shows all.",
    });
    this.view = new View(this.surface, {
      moved: () => (this.frame ??= requestAnimationFrame(() => this.draw())),
      clicked: (point) => this.select(this.drawing.hit(point)),
      hovered: (point) => this.hover(this.drawing.hit(point)),
    });
    [this.key, this.paths, this.facts, this.hint] = [".key", ".paths", ".facts", ".hint"].map((name) => el(name));
    const words = el(".words", this.facts, this.paths);
    words.ariaLive = this.hint.ariaLive = "polite";
    this.panel = el("aside.card", this.toolbar(), el(".stage", this.surface, this.hint, this.zoomTools()), this.key, words);
    Object.assign(this.panel, { id: "map", ariaLabel: "Map", onkeydown: (event) => this.press(event) });
    document.body.classList.add("with-map");
    document.querySelector("main").before(this.panel);

    const moved = review.changes?.find((change) => change.moved.length);
    this.choose(moved?.target ?? this.topology.policies[0]);
    this.view.fit(this.topology.nodes);
    if (moved?.target) this.showPolicy(moved.target);
    this.draw();
  }

  toolbar() {
    const { nodes, before, after } = this.topology;
    const names = Object.assign(el("datalist", nodes.map((node) => new Option(node.name))), { id: "node-names" });
    const find = Object.assign(el("input"), { placeholder: "Find a node", ariaLabel: "Find a node", spellcheck: false });
    find.setAttribute("list", names.id);
    find.onchange = () => {
      const text = find.value.trim();
      const like = (node) => node.name.toLowerCase().includes(text.toLowerCase());
      const node = nodes.find(({ name }) => name === text) ?? nodes[after.addresses.get(text)] ?? nodes.find(like);
      if (text && node) this.reveal(node);
      this.hint.textContent = node ? "" : "No node has this name or address.";
    };
    const ids = Object.keys({ ...before?.outsideNrps, ...after.outsideNrps });
    const title = (id) => definitionTitle("NRP", this.nrps.find((nrp) => String(nrp.id) === id) ?? { id });
    this.nrpChoice = el("select", new Option("No NRP", ""), ids.map((id) => new Option(title(id), id)));
    this.nrpChoice.ariaLabel = "The NRP whose links are marked";
    this.nrpChoice.onchange = () => this.update({ nrp: this.nrpChoice.value });
    this.modes = (before ? ["Before", "After", "Both"] : []).map((text) =>
      Object.assign(button(".tool", () => this.update({ mode: text.toLowerCase() }), text), { value: text.toLowerCase() }),
    );
    const size = `${count(Object.keys(after.nodes).length, "node")}, ${count(Object.keys(after.links).length, "link")}`;
    const modes = before && el(".modes", this.modes);
    return el(".toolbar", el("h2", "Map"), el("span.dim.size", size), modes, ids.length > 0 && this.nrpChoice, find, names);
  }

  zoomTools() {
    const tool = (text, title, action) => Object.assign(button(".tool", action, text), { title, ariaLabel: title });
    const wide = button(".tool.widen", () => {
      wide.ariaPressed = document.body.classList.toggle("wide-map");
      this.panel.scrollIntoView({ block: "nearest" });
    }, "Wide");
    wide.ariaPressed = false;
    return el(
      ".zoom",
      tool("+", "Zoom in (+)", () => this.view.zoom(ZOOM_STEP)),
      tool("\u2212", "Zoom out (-)", () => this.view.zoom(1 / ZOOM_STEP)),
      tool("Fit", "Fit the paths (F)", () => this.fitPaths()),
      tool("All", "Show all (0)", () => this.view.fit(this.topology.nodes)),
      wide,
    );
  }

  press(event) {
    if (event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "f" || event.key === "F") this.fitPaths();
    if (event.key === "0") this.view.fit(this.topology.nodes);
    if (event.key === "Escape") this.opener?.focus();
  }

  /** A button that shows a policy, a change or an NRP on the map. Undefined for what has no place there. */
  buttonFor(thing) {
    const nrp = this.nrps.includes(thing) ? thing.id : thing.subject?.match(/^links of NRP (\d+)/)?.[1];
    const target = thing.endpoint ? thing : thing.target;
    if (!target && nrp === undefined) return undefined;
    const show = button(".tool.show", (event) => {
      event.preventDefault(); // in a summary, a click would also fold the card
      if (!target) this.showNrp(nrp);
      else if (target.kind) this.reveal(target);
      else this.showPolicy(target);
      this.opener = show;
      this.panel.scrollIntoView({ block: "nearest" });
      const above = getComputedStyle(this.panel).position !== "sticky";
      if (above) this.surface.focus({ preventScroll: true });
    }, "Map");
    show.title = "Show on the map";
    if (target?.endpoint) show.ariaPressed = target === this.policy;
    this.targets.set(show, target);
    return show;
  }

  waypointNames(legs) {
    return legs.map((leg) => this.topology.after.endsOf(leg).map((node) => node.name).join(" or "));
  }

  /** The map follows a search to the first policy that it finds, so a link to the page also opens the map there. */
  follow(query, matches) {
    if (!query.trim()) return;
    const found = (policy) => matches(policy, policyWords);
    const policy = this.policy?.headend.policies && found(this.policy) ? this.policy : this.topology.policies.find(found);
    if (policy) this.showPolicy(policy);
  }

  choose(policy) {
    const nrp = policy?.paths.find((path) => path.nrp)?.nrp.id;
    this.update({ policy, nrp: String(nrp ?? ""), selected: undefined });
  }

  showPolicy(policy) {
    this.choose(policy);
    if (this.topology.nodes.length > SMALL) this.fitPaths();
  }

  showNrp(id) {
    this.update({ policy: undefined, nrp: String(id), selected: undefined });
    this.view.fit(this.topology.nodes);
  }

  fitPaths() {
    const nodes = [...this.scene.crossed, ...this.scene.ends.filter(Boolean)];
    this.view.fit(nodes.length ? nodes : this.topology.nodes);
  }

  select(element) {
    const hadFocus = this.panel.querySelector(".words").contains(document.activeElement);
    this.update({ selected: element });
    if (hadFocus) (this.facts.querySelector(".place") ?? this.surface).focus({ preventScroll: true });
  }

  /** Selects a node or link, and brings it into view with its neighbors. */
  reveal(element) {
    if (element && !this.scene.factsOf(element)) this.mode = "both";
    this.select(element);
    if (!element || (this.topology.nodes.length <= SMALL && this.view.fitted === this.topology.nodes)) return;
    const [one, other = one] = element.ends ?? [element];
    this.view.set((one.x + other.x) / 2, (one.y + other.y) / 2, Math.max(this.view.scale, 0.8));
  }

  hover(element) {
    this.surface.classList.toggle("pointing", Boolean(element));
    this.hint.textContent = element ? `${element.kind} ${element.title}` : "";
  }

  update(choices) {
    Object.assign(this, choices);
    const scene = (this.scene = this.compose());
    const reveal = (element) => this.reveal(element);
    const fill = (parent, children) => parent.replaceChildren(...children.filter(Boolean));
    fill(this.facts, scene.selected ? describeElement(scene, reveal) : []);
    const advice = el("p.dim", "Choose a policy by its Map button, or click a node or a link.");
    fill(this.paths, scene.policy ? describePolicy(scene, reveal) : [advice]);
    this.nrpChoice.value = this.nrp;
    for (const each of this.modes) each.ariaPressed = each.value === this.mode;
    for (const each of document.querySelectorAll(".show[aria-pressed]")) {
      each.ariaPressed = this.targets.get(each) === this.policy;
    }
    this.draw();
  }

  /** What the picture and its words show. "Both" is the new network, with what was removed and the ways that were left. */
  compose() {
    const { topology, policy, mode, nrp } = this;
    const side = mode === "before" ? topology.before : topology.after;
    const earlier = mode === "both" ? topology.before : undefined;
    const factsOf = (element) => side.factsOf(element) ?? earlier?.factsOf(element);
    const routes = policy ? topology.routes(policy, side) : [];
    const pair = protection(topology, routes);
    if (earlier && policy?.change) routes.push(...topology.abandoned(policy));
    const nodeOf = (table, key) => topology.nodes[side[table].get(key) ?? earlier?.[table].get(key)];
    return {
      side,
      nrp,
      policy,
      routes,
      pair,
      factsOf,
      actionOf: (element) => element.change?.action,
      selected: this.selected && factsOf(this.selected) ? this.selected : undefined,
      shared: pair?.shared ?? [],
      ends: policy ? [nodeOf("headends", policy.headend.name), nodeOf("addresses", policy.endpoint)] : [],
      crossed: new Set(routes.flatMap((route) => [...route.directions].flatMap((each) => topology.linkOf(each).ends))),
    };
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.drawing = new Drawing(this.topology, this.scene, this.view);
    this.surface.replaceChildren(...this.drawing.shapes, ...this.drawing.labels);
    this.surface.classList.toggle("far", this.drawing.far);
    this.surface.style.setProperty("--ink", this.drawing.ink);
    this.key.replaceChildren(...describeKey(this.surface, this.scene));
  }
}
