// Reading the embedded data, and searching it.

let networkMap; // only if the intent has a topology

async function readBlock(name) {
  const block = document.getElementById(`data-${name}`);
  if (block.type === "application/json") return JSON.parse(block.textContent);
  const text = atob(block.textContent);
  const octets = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) octets[at] = text.charCodeAt(at);
  return new Response(new Blob([octets]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/** Replaces numbers by what they stand for, and tells each template and NRP who holds and uses it. */
function link(review, headends) {
  for (const definition of [...review.templates, ...review.nrps]) Object.assign(definition, { held: [], paths: [] });
  headends.forEach((headend, position) => {
    headend.position = position;
    for (const number of headend.templates) review.templates[number].held.push(headend);
    for (const number of headend.nrps) review.nrps[number].held.push(headend);
    for (const policy of headend.policies) {
      policy.headend = headend;
      for (const path of policy.paths) {
        path.policy = policy;
        path.template = review.templates[path.template];
        path.nrp = review.nrps[path.nrp];
        path.template?.paths.push(path);
        path.nrp?.paths.push(path);
      }
    }
  });
}

// A search is words that must all be found. A word such as color:100 must match whole, and any other may be a part.
const FIELD = /^(headend|color|endpoint|template|nrp):./;

function term(field, value) {
  return `${field}:${String(value).replace(/\s/g, "_")}`;
}

function policyQuery(headend, color, endpoint) {
  return `${term("headend", headend)} ${term("color", color)} ${endpoint ? term("endpoint", endpoint) : "on-demand"}`;
}

/** A test of whether an item matches. `wordsOf(item)` is called once, at the first search. */
function matcher(query) {
  const words = query.toLowerCase().replace(/\b(color|template|nrp) +(?=\d+( |$))/g, "$1:").split(/\s+/).filter(Boolean);
  const needles = words.map((word) => (FIELD.test(word) ? ` ${word} ` : word));
  return (item, wordsOf) => {
    if (!needles.length) return true;
    item.haystack ??= ` ${wordsOf(item).flat(3).join(" ").toLowerCase()} `;
    return needles.every((needle) => item.haystack.includes(needle));
  };
}

function headendWords(headend) {
  return [term("headend", headend.name), headend.routerId, headend.platform];
}

function policyWords(policy) {
  const { headend, color, endpoint, name, description, bindingSid, settings, paths } = policy;
  const own = [term("color", color), term("endpoint", endpoint), name, description, bindingSid];
  return [headendWords(headend), own, settings, endpoint ? policy.static && "static" : "on-demand", paths.map(pathWords)];
}

function pathWords({ name, role, template, nrp, lists, dynamic }) {
  const named = [template && definitionWords("template", template), nrp && definitionWords("nrp", nrp)];
  return [name, role, dynamic, named.flat(), lists.flatMap((list) => list.segments)];
}

function definitionWords(field, { id, name, description, attributes }) {
  return [term(field, id), name, description, ...attributes];
}

function changeWords({ action, subject, details, headends, policy, touches, moved }) {
  const [kind, id] = subject.split(" ");
  const places = [...touches.map(([, color, endpoint]) => [color, endpoint]), ...(policy ? [policy] : [])];
  const terms = places.map(([color, endpoint]) => [term("color", color), term("endpoint", endpoint)]);
  const actions = moved.length ? [action, "moved"] : [action];
  return [actions, subject, term(kind, id), details, headends.map((name) => term("headend", name)), terms];
}
