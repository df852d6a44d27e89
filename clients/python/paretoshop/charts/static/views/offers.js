// The few plans that really differ, each named for what it is good at.

import { arrange, button, el, fill } from "./dom.js";

export function offerCards(front) {
  const element = el("div.offers", { role: "group", "aria-label": "Plans on offer" });
  let cards = new Map();
  let shown = null;

  function build() {
    shown = front.offers;
    // A card that stays is kept, so that an update takes neither the focus nor a click from it.
    const cardOf = (id) =>
      cards.get(id) ??
      button("", () => front.choose(id), { class: "offer", "data-id": id });
    const filled = (offer) => fill(cardOf(offer.id), content(offer, shown.length));
    cards = new Map(shown.map((offer) => [offer.id, filled(offer)]));
    arrange(element, [...cards.values()]);
  }

  front.onChange(() => {
    if (front.offers !== shown) build();
    element.hidden = !cards.size;
    for (const [id, card] of cards) card.ariaPressed = id === front.chosen;
  });
  return element;
}

function content({ name, is_chosen: isChosen, figures, bill = {} }, among) {
  const lines = (kind, texts) =>
    Object.entries(texts).map(([heading, text]) => el(kind, el("span", heading), el("b", text)));
  const advice = isChosen && among > 1 && el("span.badge.advice", "Recommended");
  return [el("strong", name, advice), lines("span.line", figures), lines("span.line.part", bill)];
}
