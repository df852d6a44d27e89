// A part of the page that shows something fetched, for whatever is chosen at the moment.

import { button, el, fill } from "./dom.js";

/**
 * Returns `want(key)`, which fills `element` with `render(await load(key), key)`. One request goes
 * at a time, so a held arrow key skips to the newest choice. The old content stays meanwhile.
 */
export function loadsInto(element, load, render) {
  let wanted;
  let busy = false;

  async function fetchWanted() {
    if (busy) return;
    const key = wanted;
    element.ariaBusy = busy = true;
    const show = await load(key).then(
      (value) => () => render(value, key),
      (error) => () => problem(error),
    );
    element.ariaBusy = busy = false;
    if (key === wanted) fill(element, show());
    else fetchWanted();
  }

  const problem = (error) =>
    el("p.card.placeholder", error.message, error.passing && button("Try again", fetchWanted));

  return (key) => {
    if (key === wanted || key === null) return;
    wanted = key;
    fetchWanted();
  };
}
