// Reads each test's outcome from what a test runner printed.
import { stripVTControlCharacters } from 'node:util';

const TAP_LINE = /^(\s*)(not )?ok \d+(?: -)? ?(.*)$/;
const TAP_SUBTEST = /^(\s*)# Subtest: (.*)$/;
const TAP_DIRECTIVE = /\s*(?<!\\)# (SKIP|TODO|time=).*$/i;
const MARKED_LINE = /^\s*([✔✓√]|[✖✗✘✕×]|\d+\)|[﹣↓○-]) (.+)$/;
// What follows repeats the failures.
const SUMMARY = /^\s*(\d+ passing\b|✖ failing tests:)/;
const DURATION = /\s+\(?[\d.]+ ?m?s\)?$/;

/** A map from each test's name to `passed`, `failed` or `skipped`. Tests that share a name are numbered. */
export function outcomesIn(output) {
  const lines = stripVTControlCharacters(output).split(/\r?\n/);
  const tests = [fromJson, fromTap, fromMarks].map((read) => read(lines)).find((found) => found.length > 0) ?? [];
  const counts = new Map();
  return new Map(
    tests.map(([name, outcome]) => {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      return [counts.get(name) === 1 ? name : `${name} (${counts.get(name)})`, outcome];
    }),
  );
}

/** The report of `jest --json`, which vitest writes too. */
function fromJson(lines) {
  const report = lines.find((line) => line.startsWith('{"num') && line.endsWith('}'));
  return (report ? JSON.parse(report).testResults : []).flatMap(({ name, assertionResults }) =>
    assertionResults.map(({ fullName, status }) => [
      `${name} > ${fullName}`,
      status === 'passed' || status === 'failed' ? status : 'skipped',
    ]),
  );
}

function fromTap(lines) {
  const tests = [];
  let groups = [];
  for (const [index, line] of lines.entries()) {
    const [, indent, name] = TAP_SUBTEST.exec(line) ?? [];
    if (name !== undefined)
      groups = [...groups.filter(({ depth }) => depth < indent.length), { depth: indent.length, name }];
    const [, space, not, text] = TAP_LINE.exec(line) ?? [];
    if (text === undefined) continue;
    // The line that closes a group only sums up the tests in it, unless the group itself has failed.
    if (!not && lines[index - 1]?.startsWith(`${space}    1..`)) continue;
    const path = groups.filter(({ depth }) => depth < space.length).map((group) => group.name);
    const outcome = /^(SKIP|TODO)$/i.test(TAP_DIRECTIVE.exec(text)?.[1]) ? 'skipped' : not ? 'failed' : 'passed';
    tests.push([[...path, text.replace(TAP_DIRECTIVE, '')].join(' > '), outcome]);
  }
  return tests;
}

/** The lists with a tick or a cross for each test, as most runners print by default. */
function fromMarks(lines) {
  const end = lines.findIndex((line) => SUMMARY.test(line));
  return lines.slice(0, end === -1 ? undefined : end).flatMap((line) => {
    const [, mark, text] = MARKED_LINE.exec(line) ?? [];
    if (text === undefined) return [];
    const outcome = '✔✓√'.includes(mark) ? 'passed' : '﹣↓○-'.includes(mark) ? 'skipped' : 'failed';
    return [[text.replace(/^\[fail\]: /, '').replace(DURATION, ''), outcome]];
  });
}
