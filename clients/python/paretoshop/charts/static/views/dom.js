// The one way that elements are made. Strings become text nodes, so a name is never markup.

/** `el("button.primary", { type: "button", onclick }, "Start")`; the attributes are optional. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element[name] = value;
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

/** Replaces an element's children, leaving out those that are false, null or empty. */
export function fill(element, ...children) {
  const fragment = new DocumentFragment();
  for (const child of children.flat(2)) if (child) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

/** Like `fill`, but a child that stays is not touched, so it keeps its focus and a click on it. */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index]);
  });
}

/** Sets text only when it differs, so that a screen reader announces it once. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** The policy forbids style attributes, but not styles set through the object model. */
export function styled(element, styles) {
  Object.assign(element.style, styles);
  return element;
}

export function button(text, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, text);
}

export function card(name, title, tools, ...body) {
  const heading = el("header", el("h2", title), el("div.tools", tools));
  return el(`section.card.${name}`, { "aria-label": title }, heading, ...body);
}

/** Makes a function run once before the next frame, however often it is called. */
export function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}
