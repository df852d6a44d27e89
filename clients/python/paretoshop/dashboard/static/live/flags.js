// The server's advice names a flag of the command line. The page names its own control.
import { READING_LABELS } from "./fields.js";

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const WORDS = "piece|lot|split|whole|jobs|operations|alternatives|dmy|mdy|pause|fit";
const VALUE = String.raw`${QUOTED}|[A-Z]+\b|[.,](?= |$)|(?:${WORDS}|seconds|minutes|hours)\b`;
// A user's text stands in quotes, and is passed over whatever it says.
const FLAG = new RegExp(
  String.raw`(?<!\w)(?:${QUOTED})|(\b[Aa]dd |with |as in )?--([a-z][-a-z]+)(?: (?:(?:\w+\.)?(\w+)=)?(${VALUE}))?`,
  "g",
);
const ROLES = { "ignore-column": "ignore", "machine-column": "machine_column" };
const TABLES = (
  "routings work-centres crews progress setups downtime shifts " +
  "bom stock purchase-orders items recipes transports people skills absences overtime subcontracts"
).split(" ");
const VERBS = { "add ": "set ", "Add ": "Set ", "with ": "by setting ", "as in ": "so set " };
const BY_QUERY = /write a plant file with `paretoshop init`, and give it a query/;

const spaced = (name) => name.replace(/[-_]/g, " ");
const bare = (text) => text?.replace(/^(['"])(.*)\1$/, "$2");

/** Returns the text in the page's words, and the `{ header, role }` of each column that it names. */
export function withControls(message) {
  const choices = [];
  const reworded = (all, verb = "", flag, role = ROLES[flag], value) => {
    const name = flag?.replaceAll("-", "_");
    if (TABLES.includes(flag)) return `${verb}a file of ${flag === "bom" ? "components" : spaced(flag)}`;
    if (!role && !(name in READING_LABELS)) return all;
    const lead = VERBS[verb] ?? "";
    if (!role) return `${lead}“${READING_LABELS[name]}”${value ? ` to ${bare(value)}` : ""}`;
    const header = value && value !== "NAME" && bare(value);
    if (header) choices.push({ header, role });
    const column = header ? `the column “${header}”` : "a column's menu";
    return `${lead}${column} to ${role === "ROLE" ? "its role" : `“${spaced(role)}”`}`;
  };
  const text = message.replace(FLAG, reworded).replace(BY_QUERY, "write a query under “Plant file”");
  return { text, choices };
}
