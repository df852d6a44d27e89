"""Joins the page's ES modules into one script, since a file on disk can import no other.

The modules keep to a plain subset: `import { a, b } from "./path.js";` at the top, and `export`
in front of a declaration.
"""

import re
from pathlib import Path

STATIC = Path(__file__).resolve().with_name("static")

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)


def bundle(entry: str) -> str:
    """The entry module and all that it imports, each in a scope of its own."""
    scripts: dict[str, str] = {}

    def include(path: Path) -> str:
        name = path.resolve().relative_to(STATIC).as_posix()
        if name not in scripts:
            source = _IMPORT.sub(
                lambda found: f"const {found[1]} = {include(path.parent / found[2])};\n",
                path.read_text(encoding="utf-8"),
            )
            exports = ", ".join(_EXPORT.findall(source))
            scripts[name] = f"(() => {{\n{_EXPORT.sub('', source)}return {{ {exports} }};\n}})()"
        return f'modules["{name}"]'

    include(STATIC / entry)
    definitions = (f'modules["{name}"] = {script};\n' for name, script in scripts.items())
    return "const modules = {};\n" + "".join(definitions)
