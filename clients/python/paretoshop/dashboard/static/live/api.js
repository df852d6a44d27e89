// Calls to the dashboard's server.

const RETRY_DELAY = 1500;

/** `passing` is true for a failure that may be over at the next try. `field` is the one at fault. */
class RequestError extends Error {
  constructor(message, status, field = "") {
    super(message);
    Object.assign(this, { status, field });
    this.passing = status === undefined || status >= 500;
  }
}

export async function request(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new RequestError("The dashboard cannot be reached.");
  });
  // The login has lapsed, and the server answers a page's own address with its login form.
  if (response.status === 401) location.reload();
  const body = await response.json().catch(() => null);
  if (response.ok) return body;
  const message = body?.error?.message ?? `the request failed with status ${response.status}`;
  throw new RequestError(sentence(message), response.status, body?.error?.field);
}

/** The server's messages are written for a terminal, without a capital or a full stop. */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = (text) => text && capitalised(text).replace(/[^.?]$/, "$&.");

export const post = (path, body, signal) => request(path, { method: "POST", body, signal });
export const pause = (milliseconds = RETRY_DELAY) =>
  new Promise((wake) => setTimeout(wake, milliseconds));

/** Follows a run to its end. Each connection opens with a snapshot, so a new one loses nothing. */
export async function follow(runPath, { onUpdate, onTrouble }) {
  for (;;) {
    await untilVisible();
    if (await listen(`${runPath}/events`, onUpdate)) return;
    if (document.hidden) continue;
    // An EventSource never says why it failed. A plain request does.
    const error = await request(runPath).then(
      () => new RequestError("The connection was lost."),
      (thrown) => thrown,
    );
    onTrouble(error);
    if (!error.passing) return;
    await pause();
  }
}

/** Resolves to whether the run has ended. Hidden tabs hang up: a browser has few connections. */
function listen(path, onUpdate) {
  return new Promise((resolve) => {
    const feed = new EventSource(path);
    const hangUp = (ended) => {
      feed.close();
      resolve(ended);
    };
    feed.addEventListener("update", ({ data }) => {
      const update = JSON.parse(data);
      onUpdate(update);
      if (hasEnded(update.run) || document.hidden) hangUp(hasEnded(update.run));
    });
    feed.addEventListener("error", () => hangUp(false));
  });
}

export const hasEnded = (run) => run.state === "finished" || run.state === "failed";

export async function untilVisible() {
  if (!document.hidden) return;
  await new Promise((wake) => document.addEventListener("visibilitychange", wake, { once: true }));
}

export const runAddress = (id, solution) =>
  `/runs/${encodeURIComponent(id)}${solution ? `?solution=${solution}` : ""}`;

/** A form of the values that are given. A list gives its field several times. */
export function formOf(values) {
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) {
    for (const each of [value].flat()) if (each || each === 0) form.append(name, each);
  }
  return form;
}

const DATES = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
export const clockTime = (text) => DATES.format(new Date(text));

const KINDS = {
  replan: "Replan",
  what_if: "What if",
  edit: "Hand edit",
  promise: "Promise",
  remedy: "Remedy",
  robust: "Robust plan",
};

/** How a run came about, such as "Replan: VMC-2 down from …". */
export function story({ origin }) {
  if (!origin) return "First plan";
  // Its kind says that already.
  const summary = origin.summary.replace(/(^|; )made robust$/, "");
  return [KINDS[origin.kind], summary].filter(Boolean).join(": ");
}
