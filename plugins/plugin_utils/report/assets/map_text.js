// What the map shows, in words: the chosen policy's paths, the facts of a node or link, and the key.
// Every node and link in them is a button, so the map can be walked by keyboard.

function elementButton(element, select) {
  return button(".place", () => select(element), element.title);
}

function joined(parts, separator) {
  return parts.flatMap((part, at) => (at ? [separator, part] : [part])).flat();
}

function sample(classes, d = "M2 8h30") {
  return svg("svg.sample", { viewBox: "0 0 34 16", "aria-hidden": true }, svg(`path.${classes}`, { d }));
}

function describePolicy({ policy, ends, routes, pair }, select) {
  const to = ends[1] ? ` (${ends[1].name})` : "";
  const title = `${policy.headend.name}, ${policyTitle(policy.color, policy.endpoint)}${to}`;
  const place = (element) => elementButton(element, select);
  const describeList = ({ waypoints, obstacle }) =>
    waypoints.length + Boolean(obstacle) > 0 &&
    el(
      "",
      ends[0] && place(ends[0]),
      waypoints.map((nodes, at) => el("span.hop", " ", el("span.number", at + 1), joined(nodes.map(place), " or "))),
      obstacle && el("span.obstacle", ` Segment ${waypoints.length + 1} cannot be followed: ${obstacle}.`),
    );
  const rows = routes.map(({ earlier, role, preference, lists, directions, dynamic }) => {
    const links = new Set([...directions].map((direction) => direction >> 1)).size;
    const blank = !lists.length ? (dynamic ?? "dynamic") : ends[0] ? "It has no valid list." : "The topology lacks its headend.";
    const ways = lists.map(describeList).filter(Boolean);
    return el(
      `.way.${earlier ? "earlier." : ""}${role}`,
      sample("strand"),
      el("span", el("strong", earlier ? `was ${role}` : role), ` ${preference}`),
      el("", ways.length ? ways : el("span.dim", blank)),
      el("span.dim", links > 0 && count(links, "link")),
    );
  });
  return [
    el("h3", title, policy.change && el(`span.tag.${policy.change.action}`, policy.change.action)),
    ...(rows.length ? rows : [el("p.dim", "The policy does not exist on this side of the change.")]),
    pair && describeSharing(pair, place),
  ];
}

function describeSharing({ first, second, shared }, place) {
  const both = `Preferences ${first.preference} and ${second.preference} share`;
  if (shared.length) return el("p.sharing", `${both} ${count(shared.length, "link")}: `, joined(shared.map(place), ", "));
  const whole = [first, second].every(({ lists }) => lists.every((list) => !list.obstacle));
  return el("p.sharing.dim", `${both} no link${whole ? "" : " as far as they can be followed"}.`);
}

function describeElement({ selected, side, factsOf, actionOf }, select) {
  const facts = Object.entries(factsOf(selected) ?? {}).map(([label, lines]) => [label, lines.join(", ")]);
  const nrps = selected.ends && Object.keys(side.outsideNrps).filter((nrp) => side.directionsIn(nrp, selected));
  if (nrps?.length && side.factsOf(selected)) {
    facts.push(["NRPs", nrps.map((nrp) => (side.directionsIn(nrp, selected) === 2 ? nrp : `${nrp} (one way)`)).join(", ")]);
  }
  const action = actionOf(selected);
  const edits = action === "changed" ? selected.change.details : [];
  const neighbors = (selected.ends ?? selected.links).filter(factsOf).map((each) => elementButton(each, select));
  const headends = [...side.headends].filter(([, id]) => !selected.ends && id === selected.id);
  return [
    el(
      "h3",
      `${selected.kind} ${selected.title}`,
      action && el(`span.tag.${action}`, action),
      headends.map(([name]) => searchLink(".tag.link", term("headend", name), `policies of ${name}`)),
      button(".tool.aside", () => select(undefined), "Close"),
    ),
    el("dl", facts.map(([label, text]) => el("", el("dt", label), el("dd", text)))),
    ...edits.map(([label, before]) => el("p", el("span.dim", `${label} was `), before.join(", ") || "not stated")),
    el("p.links", el("span.dim", selected.ends ? "ends" : "links"), neighbors),
  ];
}

/** Only what the picture has. */
function describeKey(surface, { nrp }) {
  const middle = { x: 17, y: 8 };
  const entries = [
    [".dot", "dot", "headend", square(middle, 5)],
    [".in-nrp", "wire.in-nrp", `NRP ${nrp}`],
    [".one-way", "wire.one-way", "in it one way"],
    [".outside", "wire.outside", "outside it"],
    [".halo.shared", "halo.shared", "shared", "M10 8h14"],
    [".cross", "cross", "drained", cross(middle, 4)],
    [".overloaded", "dot.overloaded", "overloaded", triangle(middle, 5)],
    ...Object.entries(SIGNS).map(([action, sign]) => [`.halo.${action}`, `halo.${action}`, `${sign} ${action}`, "M10 8h14"]),
  ];
  const present = entries
    .filter(([selector]) => surface.querySelector(selector))
    .map(([, classes, text, outline]) => el("span", sample(classes, outline), text));
  return surface.querySelector(".waypoint") ? [...present, el("span", el("span.number", 1), "segment's end")] : present;
}
