// A canvas that follows its box and the screen's density, and the strokes that all charts share.

import { el, oncePerFrame } from "./dom.js";

export const COLOURS = {
  ink: "#1b2430",
  muted: "#5b6675",
  faint: "#ccd2da",
  grid: "#e7eaee",
  paper: "#ffffff",
  accent: "#1f5fbf",
  chosen: "#d55e00",
  break: "#edf0f3",
  outage: "#f9dcd2",
  overtime: "#d3bdf2",
  setup: "#aab2bd",
  late: "#b3320b",
  allowed: "#e8f0fc",
};

/** Calls `paint(context, width, height)` after each `redraw()` and each change of size. */
export function surface(description, paint) {
  const canvas = el("canvas", { role: "img", "aria-label": description });
  const element = el("div.surface", canvas);
  const redraw = oncePerFrame(() => {
    const { clientWidth: width, clientHeight: height } = element;
    if (!width || !height) return;
    paint(prepare(canvas, width, height, devicePixelRatio), width, height);
  });
  new ResizeObserver(redraw).observe(element);
  return { element, canvas, redraw };
}

/** Clears a canvas and gives it a size. Returns its context. */
export function prepare(canvas, width, height, density) {
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  const context = canvas.getContext("2d");
  // Setting a size makes a new bitmap, which is too slow for every frame of a scroll.
  if (canvas.width === size.width && canvas.height === size.height) context.reset();
  else Object.assign(canvas, size);
  context.scale(density, density);
  context.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;
  context.textBaseline = "middle";
  return context;
}

export function stroke(context, points, colour, width = 1, dashes = []) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

export function box(context, x, y, width, height, colour) {
  context.fillStyle = colour;
  context.fillRect(x, y, width, height);
}

export function dot(context, x, y, radius, colour, rim = COLOURS.paper, rimWidth = 1) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.strokeStyle = rim;
  context.lineWidth = rimWidth;
  context.fill();
  context.stroke();
}

export function write(context, text, x, y, align = "center", colour = COLOURS.muted, room) {
  context.textAlign = align;
  context.fillStyle = colour;
  context.fillText(text, x, y, room);
}

/** Draws grid lines and tick labels around a plot that spans `left` to `right`, `top` to `bottom`. */
export function axes(context, { x, y, xTicks, yTicks, left, right, top, bottom }) {
  for (const { value, text } of yTicks) {
    box(context, left, Math.round(y(value)), right - left, 1, COLOURS.grid);
    write(context, text, left - 6, y(value), "right");
  }
  for (const { value, text } of xTicks) {
    box(context, Math.round(x(value)), top, 1, bottom - top, COLOURS.grid);
    write(context, text, x(value), bottom + 11);
  }
}

export function widest(context, ticks) {
  return Math.max(0, ...ticks.map(({ text }) => context.measureText(text).width));
}
