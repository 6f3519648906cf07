import { scopesOf } from '../scopes/build-scopes';
import type { SourceFile } from '../text/source-file';

/**
 * For each of the variables that has a value at a place, the line to show that beside: the place's own if that uses it,
 * and else the last one above that declares or assigns it. Lines and columns count from 1.
 */
export function lastLinesOf(
  file: SourceFile,
  at: { line: number; column: number },
  names: string[],
): Map<string, number> {
  const offset = file.lines.offsetOf({ lineNumber: at.line - 1, columnNumber: at.column - 1 });
  const scope = scopesOf(file.syntax().program).top.innermostAt(offset);
  const lineOf = (start: number): number => file.positionOf(start).line;
  const lines = new Map<string, number>();
  for (const name of names) {
    const binding = scope.lookup(name);
    if (!binding || /^(function|class|import|enum|namespace)$/.test(binding.kind)) continue;
    const { declarations, references } = binding;
    // One that is declared further down has no value yet.
    if (declarations.every(({ id }) => id.start >= offset)) continue;
    const shown = [...declarations, ...references].filter(({ id, role, scope: inner }) => {
      const line = lineOf(id.start);
      return inner.home === scope.home && (line === at.line || (line < at.line && role !== 'read'));
    });
    lines.set(name, Math.max(0, ...shown.map(({ id }) => lineOf(id.start))));
  }
  return lines;
}
