// The page's sections. Each gives its title, how many items match the search, and how they are drawn.

const FEW = 12; // so many are shown unfolded

function changesSection({ changes }, matches) {
  const found = changes.filter((change) => matches(change, changeWords));
  const content = paged(".cards", found, 15, (change) => drawChange(change, found.length <= FEW));
  const tally = ["added", "changed", "removed"].map((action) => {
    const number = found.filter((change) => change.action === action).length;
    return number > 0 && el(`span.tag.${action}`, `${number.toLocaleString("en")} ${action}`);
  });
  const moved = found.reduce((sum, change) => sum + change.moved.length, 0);
  tally.push(moved > 0 && el("span.tag.moved", `${count(moved, "path")} moved`));
  const empty = !changes.length && "Nothing changes on any headend or on the controller.";
  return { title: "Changes", size: found.length, content, tally, empty };
}

function drawChange(change, open) {
  const { action, subject, details, headends, touches, policy, moved } = change;
  const isHeadend = subject.startsWith("headend ");
  const place = headends.length === 1 ? `on ${headends[0]}` : `on ${count(headends.length, "headend")}`;
  const summary = [
    el(`span.tag.${action}`, action),
    el("strong", subject),
    headends.length > 0 && !isHeadend && el("span.dim", place),
    moved.length > 0 && el("span.tag.moved", "moved"),
    el("span.aside", touches.length ? `touches ${count(touches.length, "path")}` : count(details.length, "setting")),
    networkMap?.buttonFor(change),
  ];
  const lines = (tag, texts) => el("td", el("", texts.length ? texts.map((text) => el(tag, text)) : el("span.dim", "none")));
  const row = ([what, before, after]) =>
    el("tr", el("th", what), action !== "added" && lines("del", before), action !== "removed" && lines("ins", after));
  const draw = () =>
    el(
      ".inside",
      el(`table.details.${action}`, details.map(row)),
      isHeadend && action === "removed" && el("p.dim", "It only leaves the intent. A deploy does not wipe it."),
      policy && action !== "removed" && searchLink("", policyQuery(headends[0], ...policy), "Show the policy"),
      headends.length > 1 && drawHeadendLinks(headends),
      touches.length > 0 && paged(".links", touches, FEW, (touch) => pathLink(...touch)),
    );
  return folded(".card.change", summary, draw, open);
}

function pathLink(headend, color, endpoint, preference) {
  const text = `${headend}, ${policyTitle(color, endpoint)}, preference ${preference}`;
  return searchLink(".tag.link", policyQuery(headend, color, endpoint), text);
}

function drawHeadendLinks(names) {
  return paged(".links", names, 2 * FEW, (name) => searchLink(".tag.link", term("headend", name), name));
}

function warningsSection({ warnings }, matches) {
  const found = warnings.filter((text) => matches({}, () => [text]));
  return { title: "Warnings", size: found.length, content: paged(".cards", found, 5, (text) => el("p.card.warning", text)) };
}

function headendsSection(headends, matches) {
  const found = headends
    .map((headend) => ({ headend, policies: headend.policies.filter((policy) => matches(policy, policyWords)) }))
    .filter(({ headend, policies }) => policies.length || matches(headend, headendWords));
  const open = found.length === 1 || found.reduce((sum, { policies }) => sum + policies.length, 0) <= 2 * FEW;
  return { title: "Headends", size: found.length, content: paged(".cards", found, 20, (each) => drawHeadend(each, open)) };
}

function definitionsSection(kind, definitions, matches) {
  const found = definitions
    .map((definition) => {
      const itself = matches(definition, (each) => definitionWords(kind.toLowerCase(), each));
      const paths = itself ? definition.paths : definition.paths.filter((path) => matches(path.policy, policyWords));
      return (itself || paths.length > 0) && { definition, paths };
    })
    .filter(Boolean)
    .sort((one, other) => one.definition.id - other.definition.id);
  const content = paged(".cards", found, FEW, (each) => drawDefinition(kind, each, found.length <= FEW));
  return { title: `${kind[0].toUpperCase()}${kind.slice(1)}s`, size: found.length, content };
}

function drawDefinition(kind, { definition, paths }, open) {
  const { held, description, attributes } = definition;
  const shown = paths.length < definition.paths.length ? `${paths.length} of ` : "";
  const place = held.length === 1 ? held[0].name : count(held.length, "headend");
  const summary = [
    el("strong", definitionTitle(kind, definition)),
    el("span.dim", attributes.join(", ")),
    el("span.aside", held.length ? `${shown}${count(definition.paths.length, "path")} on ${place}` : "on no headend"),
    networkMap?.buttonFor(definition),
  ];
  const link = ({ policy, preference }) => pathLink(policy.headend.name, policy.color, policy.endpoint, preference);
  const draw = () =>
    el(
      ".inside",
      description && el("p.dim", description),
      paths.length ? paged(".links", paths, FEW, link) : el("p.dim", "No path uses it."),
      !paths.length && held.length > 1 && drawHeadendLinks(held.map((headend) => headend.name)),
    );
  return folded(".card.definition", summary, draw, open);
}
