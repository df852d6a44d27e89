// A call that takes a while: how long it has taken, and a button that cancels it.

import { button, el, say } from "../views/dom.js";
import { formOf, post } from "./api.js";

export class LongCall {
  #cancelling = null;

  /** `doing` says what goes on meanwhile. The signal `closing` cancels, as the button does. */
  constructor(doing, closing) {
    this.closing = closing;
    this.clock = el("span.hint");
    this.cancel = button("Cancel", () => this.#cancelling.abort());
    const words = el("span", { role: "status" }, doing);
    this.working = el("div.working", { hidden: true }, words, this.clock, this.cancel);
    this.notice = el("p.notice.bad", { role: "alert" });
    this.element = [this.working, this.notice];
  }

  /** Resolves to the answer, or to null if the call was cancelled or has failed, and says why. */
  async post(path, values) {
    this.#cancelling = new AbortController();
    const signal = AbortSignal.any([this.#cancelling.signal, this.closing]);
    const began = performance.now();
    const limit = values.time_limit ? ` of ${values.time_limit}` : "";
    const tick = () => say(this.clock, `${Math.round((performance.now() - began) / 1000)}${limit} s`);
    const timer = setInterval(tick, 1000);
    tick();
    say(this.notice, "");
    this.working.hidden = false;
    try {
      return await post(path, formOf(values), signal);
    } catch (error) {
      if (!signal.aborted) say(this.notice, error.message);
      return null;
    } finally {
      clearInterval(timer);
      this.working.hidden = true;
    }
  }
}
