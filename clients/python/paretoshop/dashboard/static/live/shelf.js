// Values that the browser keeps. It may refuse its storage: the page then works, and forgets.

/** Keeps the `most` recent values. `storage` is "localStorage" or "sessionStorage". */
export function shelf(storage, name, most) {
  function all() {
    try {
      return new Map(JSON.parse(window[storage].getItem(`paretoshop.${name}`)));
    } catch {
      return new Map();
    }
  }

  return {
    get: (key) => all().get(key),
    /** Without a value, it forgets the key. */
    set(key, value) {
      const values = all();
      values.delete(key);
      if (value) values.set(key, value);
      try {
        window[storage].setItem(`paretoshop.${name}`, JSON.stringify([...values].slice(-most)));
      } catch {}
    },
  };
}
