"use strict";
// Small helpers that build the page. Text always becomes text nodes, so nothing a user wrote is read as markup.

/** el("span.tag.active", "text", child, ...). Children that are null, undefined, false or "" are left out. */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag || "div");
  node.classList.add(...classes);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

function button(selector, onclick, ...children) {
  return Object.assign(el(`button${selector}`, ...children), { type: "button", onclick });
}

function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}

/** Draws the first `size` items, and the next ones on request. */
function paged(selector, items, size, draw) {
  const list = el(selector);
  let shown = 0;
  const more = button(".more", showMore);
  function showMore() {
    more.remove();
    list.append(...items.slice(shown, shown + size).map(draw));
    shown += size;
    size *= 2;
    if (shown < items.length) {
      more.textContent = `Show more (${(items.length - shown).toLocaleString("en")} left)`;
      list.append(more);
    }
  }
  showMore();
  return list;
}

/** A <details> whose content is drawn when it first opens. `draw` may return a promise. */
function folded(selector, summary, draw, open = false) {
  const details = el(`details${selector}`, el("summary", summary));
  if (open) {
    details.open = true;
    details.append(draw());
  } else {
    details.addEventListener("toggle", async () => details.append(await draw()), { once: true });
  }
  return details;
}
