// Tells a difference that tsbug makes from a test that is flaky by itself.

/**
 * Each run has `outcomes` and `status`. A test `differs` if it had an outcome under tsbug that no plain run gave it.
 * It is `flaky` if it does not differ, and the plain runs disagree among themselves.
 */
export function compare(plainRuns, debuggedRun) {
  const names = new Set([...plainRuns, debuggedRun].flatMap(({ outcomes }) => [...outcomes.keys()]));
  const rows = [...names].map((name) => rowOf(name, ({ outcomes }) => outcomes.get(name) ?? 'absent'));
  const differing = rows.filter(differs);
  const flaky = rows.filter((row) => !differs(row) && new Set(row.plain).size > 1);
  // A runner may exit with the number of failures, which flaky tests change.
  const status = rowOf('the exit status', (run) => run.status);
  const isExplained = flaky.length > 0 && hasFailure(debuggedRun) === (debuggedRun.status !== 0);
  return { differing: differs(status) && !isExplained ? [...differing, status] : differing, flaky };

  function rowOf(name, read) {
    return { name, plain: plainRuns.map(read), debugged: read(debuggedRun) };
  }
}

function differs({ plain, debugged }) {
  return !plain.includes(debugged);
}

function hasFailure({ outcomes }) {
  return [...outcomes.values()].includes('failed');
}
