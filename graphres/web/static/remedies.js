// The library words its remedies for the command line. These are the page's own.

const COLUMN = String.raw`--(?:column(?: \w+=(?:"[^"]*"|\w+))?|encoding)`;
const CHOOSE = "“Choose the columns”";
const REMEDIES = [
  [new RegExp(`(?:add|use) ${COLUMN}(?: ${COLUMN})*`, "g"), `use ${CHOOSE}`],
  [new RegExp(`(?:with )?${COLUMN}(?: ${COLUMN})*`, "g"), `under ${CHOOSE}`],
  [/Run `graphres register update`/g, "Install the register"],
  [/`graphres register update[^`]*`/g, "“Install the register”"],
  [/`graphres duplicates[^`]*`/g, "Review, under Duplicates,"],
  [/Run `graphres resolve`/g, "Press “Resolve now”"],
  [/`graphres resolve`/g, "“Resolve now”"],
  [/`graphres (?:loads|institutions)`/g, "The page"],
  [/`graphres changes`/g, "“Changes of the last run”, in Results,"],
  [/`graphres roster`/g, "the page Staff"],
  [/(?:with )?`?(?:graphres register update )?--from FILE`?/g, "with “From a file”"],
  [/with --accept-missing/g, "by ticking “Go on if some works do not come”"],
  [/the same command/g, "the same fetch"],
  [/Give one of --institution.*/g, "Say what to fetch."],
  [/--(years|author|search)\b/g, (_, option) => `The field for the ${option}`],
];

export const inPageWords = (message) =>
  REMEDIES.reduce((text, [pattern, words]) => text.replace(pattern, words), message);

/** Whether a message, as it came or as it is shown, points to the choice of columns. */
export const isAboutColumns = (message) => inPageWords(message).includes(CHOOSE);
