// A headend's policies: each candidate path as its chains of segments, and its UPDATE field by field.

function drawHeadend({ headend, policies }, open) {
  const all = headend.policies.length;
  const shown = policies.length < all ? `${policies.length} of ` : "";
  const summary = [
    el("strong", headend.name),
    el("span.mono", headend.routerId),
    el("span.tag", headend.platform),
    ...(headend.namesNotSent ? [el("span.tag", "names not sent in BGP")] : []),
    el("span.aside", shown + count(all, "policy", "policies")),
  ];
  return folded(".card.headend", summary, () => paged(".policies", policies, 20, drawPolicy), open);
}

/** An on-demand color is held as a policy without an endpoint. */
function policyTitle(color, endpoint) {
  return endpoint ? `color ${color} to ${endpoint}` : `on-demand color ${color}`;
}

function drawPolicy(policy) {
  const heading = el(
    "h3",
    el("span", policyTitle(policy.color, policy.endpoint)),
    policy.name && el("span.name", policy.name),
    policy.state !== "up" && el("span.tag.invalid", policy.state),
    policy.endpoint && el("span.tag", policy.static ? "static" : "BGP"),
    policy.settings?.map((setting) => el("span.tag", setting)),
    policy.bindingSid && el("span.tag", `binding SID ${policy.bindingSid}`),
    policy.metric && el("span.tag.metric", policy.metric),
    policy.wins && el("span.tag.metric.wins", `lowest of color ${policy.color}: wins the BGP tie`),
    policy.endpoint && networkMap?.buttonFor(policy),
  );
  return el("article.policy", heading, policy.description && el("p.dim", policy.description), policy.paths.map(drawPath));
}

function drawPath(path) {
  const label = el(
    ".label",
    el(`span.tag.${path.role}`, path.role),
    el("span", `preference ${path.preference}`),
    path.name && el("span.name", path.name),
    path.secondary && el("span.tag", "secondary"),
    el("small", path.why),
  );
  const named = el(
    ".named",
    path.template && [definitionLink("template", path.template), el("span.dim", path.template.attributes.join(", "))],
    path.nrp && definitionLink("NRP", path.nrp),
  );
  const update = "update" in path && folded(".update", "BGP UPDATE", () => drawUpdate(path));
  const dynamic = path.dynamic && el(".list", el("span.note", path.dynamic));
  const lists = path.lists.map((list, at) => drawList(list, networkMap?.waypointNames(path.legs[at])));
  return el(`.path.${path.role}`, label, el(".body", lists, dynamic, named, update));
}

function drawList({ segments, captions = [], note, decides }, waypoints = []) {
  const hops = segments.map((segment, at) =>
    el("li", el("span.sid", segment), [waypoints[at], captions[at]].map((text) => text && el("small", text))),
  );
  return el(".list", el("ol.chain", hops), el("span.note", note, decides && el("span.tag.metric", "sets the metric")));
}

function definitionTitle(kind, { id, name }) {
  return `${kind} ${id}${name ? ` (${name})` : ""}`;
}

function definitionLink(kind, definition) {
  return searchLink(".tag.link", term(kind.toLowerCase(), definition.id), definitionTitle(kind, definition));
}

function searchLink(selector, query, text) {
  return Object.assign(el(`a${selector}`, text), { href: `#${encodeURIComponent(query)}` });
}

async function drawUpdate(path) {
  const { headend } = path.policy;
  headend.updates ??= readBlock(`updates-${headend.position}`);
  const { shapes, messages } = await headend.updates;
  const [hex, shape, values] = messages[path.update];
  const rows = shapes[shape].map(([offset, length, depth, name], at) => {
    const field = el("td.field", name);
    field.style.paddingLeft = `${0.6 + depth * 1.1}em`;
    const octets = hex.slice(2 * offset, 2 * (offset + length)).replace(/..(?!$)/g, "$& ");
    const opens = shapes[shape][at + 1]?.[2] > depth;
    return el(opens ? "tr.opens" : "tr", el("td.offset", offset), el("td.octets", octets), field, el("td", values[at]));
  });
  const heading = el("tr", ["Offset", `Octets (${hex.length / 2})`, "Field", "Value"].map((text) => el("th", text)));
  return el("table.fields", heading, rows);
}
