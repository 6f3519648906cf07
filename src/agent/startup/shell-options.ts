// `NODE_OPTIONS=--no-warnings node a.js` in an npm script would drop tsbug's preload, so that is put into the assignment.

const ASSIGNMENT = 'NODE_OPTIONS=';
const SHELL = /(^|\/)(ba|da|z|k|a)?sh$/;
const CMD = /(^|[\\/])cmd(\.exe)?$/i;
// cmd.exe takes all up to the end of the command for the value, quotes too.
const SET = /(?:^"?|[&|(])\s*set\s+"?NODE_OPTIONS=(?![^&|]*%NODE_OPTIONS%)/gi;
const WORD = String.raw`(?:[^\s'"\\;&|()<>\x60]|\\.|'[^']*'|"(?:[^"\\\x60(]|\\.)*")+`;
const SEPARATOR = /^[;&|(\n]$/;
const TOKEN = new RegExp(String.raw`[ \t]*(${WORD}|[;&|()\n]|>|<(?!<))`, 'sy');
const BEFORE_ASSIGNMENTS = /^(\w+=|(env|export|exec|time|then|else|do|\{)$)/;

/** The command line, with `option` at the start of each value that it gives to NODE_OPTIONS. */
export function keepingOption(line: string[], option: string): string[] {
  const [file = '', flags = '', script, ...rest] = line;
  if (SHELL.test(file) && /^-[a-z]*c$/.test(flags) && script?.includes(ASSIGNMENT))
    return [file, flags, inScript(script, option), ...rest];
  if (CMD.test(file)) return line.map((word) => word.replace(SET, (start) => `${start}${option} `));
  if (!/(^|\/)env$/.test(file)) return line;
  const command = line.findIndex((word, index) => index > 0 && !/^\w+=/.test(word));
  return line.map((word, index) =>
    index < command && word.startsWith(ASSIGNMENT) && !word.includes(option)
      ? `${ASSIGNMENT}${option} ${word.slice(ASSIGNMENT.length)}`
      : word,
  );
}

/** It reads plain commands only, and leaves the text alone from the first thing that it does not understand. */
function inScript(script: string, option: string): string {
  const quoted = `'${option.replaceAll("'", String.raw`'\''`)} '`;
  let [done, end, mayAssign] = ['', 0, true];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(script)) && !match[1]?.startsWith('#'); end = TOKEN.lastIndex) {
    const [spaced, token = ''] = match;
    const isReplacing = mayAssign && token.startsWith(ASSIGNMENT) && !/\$\{?NODE_OPTIONS\b/.test(token);
    done += isReplacing ? spaced.replace(ASSIGNMENT, () => ASSIGNMENT + quoted) : spaced;
    mayAssign = SEPARATOR.test(token) || (mayAssign && BEFORE_ASSIGNMENTS.test(token));
  }
  return done + script.slice(end);
}
