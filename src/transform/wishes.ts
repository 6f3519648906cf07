import { type BreakpointLocation, type BreakpointWork, canonicalPath, fitsPath, isDependency } from '../sources';

export interface WishedBreakpoint extends BreakpointWork {
  location: BreakpointLocation;
}

/** What the debugger would like to have compiled into the files that load from now on. */
export interface Wishes {
  /** Whether each line is to have a checkpoint: `standby` is for work that the user may yet ask for. */
  lines: 'none' | 'standby' | 'needed';
  breakpoints: Map<number, WishedBreakpoint>;
  promptNames: string[];
}

/** The breakpoints that may be in one of the files, each with its file. */
export function breakpointsIn({ breakpoints }: Wishes, paths: string[]): [WishedBreakpoint, string][] {
  return [...new Set(paths)].flatMap((path) =>
    [...breakpoints.values()]
      .filter(({ location: { file } }) => (file === undefined ? !isDependency(path) : fitsPath(file, path)))
      .map((breakpoint): [WishedBreakpoint, string] => [breakpoint, path]),
  );
}

/** Whether the file would get the code of a breakpoint. `sourcesOf` reads its source map, and is called only if it may have one. */
export function isWishedFor(
  text: string,
  path: string,
  wishes: Wishes,
  sourcesOf: (text: string, path: string) => string[] | undefined,
): boolean {
  if (wishes.breakpoints.size === 0) return false;
  const canonical = canonicalPath(path);
  const sources = text.includes('sourceMappingURL=') ? sourcesOf(text, canonical) : undefined;
  return breakpointsIn(wishes, sources ?? [canonical]).length > 0;
}
