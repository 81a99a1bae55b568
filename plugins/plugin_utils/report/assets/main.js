// Start-up. The search is kept in the address after "#", so a view can be linked to and the back button works.

const TYPING_PAUSE = 150; // milliseconds

function drawHeader(review, headends) {
  const against = review.against.length ? ` against ${review.against.join(", ")}` : "";
  document.getElementById("sources").textContent = review.sources.join(", ") + against;
  const policies = headends.flatMap((headend) => headend.policies).filter((policy) => policy.endpoint);
  const paths = policies.flatMap((policy) => policy.paths);
  const totals = [
    count(headends.length, "headend"),
    count(policies.length, "policy", "policies"),
    count(paths.length, "path"),
    count(paths.filter((path) => "update" in path).length, "UPDATE"),
  ];
  const tiles = totals.map((text) => text.split(" ")).map(([number, noun]) => el("", el("strong", number), noun));
  document.getElementById("totals").replaceChildren(...tiles);
}

function drawSections(review, headends, query) {
  const matches = matcher(query);
  const sections = [
    review.changes && changesSection(review, matches),
    review.warnings.length && warningsSection(review, matches),
    headendsSection(headends, matches),
    review.templates.length && definitionsSection("template", review.templates, matches),
    review.nrps.length && definitionsSection("NRP", review.nrps, matches),
  ].filter(Boolean);
  const nodes = sections.map(({ title, size, content, tally, empty }) => {
    const body = size ? content : el("p.empty", empty || (query ? "Nothing matches the search." : "There are none."));
    return Object.assign(el("section", el("h2", title, tally), body), { id: title.toLowerCase() });
  });
  const jumps = sections.map(({ title, size }, at) =>
    button("", () => nodes[at].scrollIntoView(), title, el("span.dim", size.toLocaleString("en"))),
  );
  document.querySelector("main").replaceChildren(...nodes);
  networkMap?.follow(query, matches);
  document.getElementById("jumps").replaceChildren(...jumps);
}

function queryInAddress() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return location.hash.slice(1); // a stray "%"
  }
}

async function start() {
  const [review, headends] = await Promise.all([readBlock("review"), readBlock("headends")]);
  link(review, headends);
  drawHeader(review, headends);
  if (document.getElementById("data-map")) networkMap = new NetworkMap(await readBlock("map"), review, headends);

  const search = document.getElementById("search");
  const show = () => {
    drawSections(review, headends, search.value);
    scrollTo(0, 0);
  };
  let timer;
  search.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      history.replaceState(null, "", `#${encodeURIComponent(search.value)}`);
      show();
    }, TYPING_PAUSE);
  };
  window.onhashchange = () => {
    search.value = queryInAddress();
    show();
  };
  window.onhashchange();
}

start().catch((error) => document.querySelector("main").replaceChildren(el("p.empty", `This page cannot be shown: ${error}`)));
