// The details of whatever the pointer or the keyboard is on.

import { el, fill, styled } from "./dom.js";
import { clamp } from "./scales.js";

const GAP = 14;
const tooltip = el("div.tooltip", { role: "tooltip", hidden: true });

/** Shows a title and `[name, value]` rows near a point of the window. */
export function showTooltip({ clientX, clientY }, title, rows) {
  if (!tooltip.isConnected) document.body.append(tooltip);
  const details = rows.map(([name, value]) => [el("dt", name), el("dd", value)]);
  fill(tooltip, el("strong", title), el("dl", details)).hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const fitsBelow = clientY + GAP + height < innerHeight;
  styled(tooltip, {
    left: `${clamp(clientX + GAP, 0, innerWidth - width - GAP)}px`,
    top: `${Math.max(0, fitsBelow ? clientY + GAP : clientY - GAP - height)}px`,
  });
}

export function hideTooltip() {
  tooltip.hidden = true;
}

addEventListener("wheel", hideTooltip, { passive: true });
addEventListener("keydown", (event) => event.key === "Escape" && hideTooltip());
