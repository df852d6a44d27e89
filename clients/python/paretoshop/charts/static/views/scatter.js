// The front as points: two objectives on the axes, and a third as colour.

import { axes, COLOURS, dot, surface, widest } from "./canvas.js";
import { card, el, say, styled } from "./dom.js";
import { figure } from "./format.js";
import { highlights, pickWithPointer } from "./picking.js";
import { extent, labelsAcross, linear, objectiveAxis, RAMP } from "./scales.js";

export function scatter(front, title = "Trade-off") {
  let place = () => [Infinity, Infinity];

  const plot = surface("The front as points. The table lists them.", (context, width, height) => {
    if (!front.solutions.length) return;
    // The axes close in on what the filters leave, which is how a crowded part is magnified.
    const shown = front.solutions.filter((solution) => front.passes(solution));
    const axis = (name, most) =>
      objectiveAxis(
        shown.length
          ? extent(shown.map(({ objectives }) => objectives[name]))
          : front.extents[name],
        most,
      );
    const room = labelsAcross(front.extents[front.axes.x], width - 60);
    const { range: across, ticks: xTicks } = axis(front.axes.x, room);
    const { range: up, ticks: yTicks } = axis(front.axes.y, height / 36);
    const frame = {
      left: widest(context, yTicks) + 10,
      right: width - 18,
      top: 6,
      bottom: height - 20,
    };
    const x = linear(across, [frame.left, frame.right]);
    const y = linear(up, [frame.bottom, frame.top]);
    axes(context, { x, y, xTicks, yTicks, ...frame });
    place = ({ objectives }) => [x(objectives[front.axes.x]), y(objectives[front.axes.y])];

    context.beginPath();
    context.rect(frame.left, 0, width, frame.bottom + 4);
    context.clip();
    const radius = shown.length > 150 ? 3 : 4.5;
    for (const solution of front.solutions) {
      if (!front.passes(solution)) dot(context, ...place(solution), radius - 1, COLOURS.faint);
    }
    for (const solution of shown)
      dot(context, ...place(solution), radius, front.colourOf(solution), COLOURS.paper, 0.6);
    for (const [solution, colour] of highlights(front)) {
      dot(context, ...place(solution), 8.5, COLOURS.paper, colour, 2.5);
      dot(context, ...place(solution), 5, front.colourOf(solution));
    }
  });
  pickWithPointer(plot.canvas, front, (solution, x, y) => {
    const [atX, atY] = place(solution);
    return Math.hypot(atX - x, atY - y);
  });
  front.onChange(plot.redraw);

  const foot = el(
    "div.plot-foot",
    front.axes.colour && colourKey(front),
    axisMenu(front, "x", "Across", "→"),
  );
  return card("scatter", title, axisMenu(front, "y", "Up", "↑"), plot.element, foot);
}

/** Choosing an objective that another axis shows swaps the two. */
function axisMenu(front, axis, name, arrow) {
  const onchange = () => {
    const other = Object.keys(front.axes).find((key) => front.axes[key] === menu.value);
    if (other) front.axes[other] = front.axes[axis];
    front.axes[axis] = menu.value;
    front.change({ axesSettled: true });
  };
  const options = front.objectives.map((value) => el("option", { value }, front.label(value)));
  const menu = el("select.quiet", { "aria-label": name, onchange }, options);
  front.onChange(() => {
    if (menu.value !== front.axes[axis]) menu.value = front.axes[axis];
  });
  return el("label.axis-menu", arrow, menu);
}

function colourKey(front) {
  const [low, high] = [el("span"), el("span")];
  const strip = styled(el("span.ramp"), { background: `linear-gradient(to right, ${RAMP})` });
  front.onChange(() => {
    const [least, most] = front.extents[front.axes.colour] ?? [];
    say(low, figure(least));
    say(high, figure(most));
  });
  return el("div.colour-key", axisMenu(front, "colour", "Colour", ""), el("div", low, strip, high));
}
