// What the debugger leaves in a temporary folder for the program's loader.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';

export interface Build {
  folder: string;
  /** Set if SWC compiles each file as it loads. Otherwise TypeScript has compiled them all. */
  swc?: { path: string; options: object };
  /** The first syntax error of each file that has one, by its `comparable` path. TypeScript writes code even for those. */
  errors: Record<string, string>;
}

export const TYPESCRIPT_FILE = /\.([cm]?)tsx?$/;

export function outputRoot(folder: string): string {
  return join(folder, 'out');
}

export function outputOf(folder: string, source: string): string {
  return join(outputRoot(folder), source.slice(parse(source).root.length).replace(TYPESCRIPT_FILE, '.$1js'));
}

/** Whether Node takes the file as an ES module. */
export function isModule(source: string): boolean {
  const letter = TYPESCRIPT_FILE.exec(source)?.[1];
  return letter ? letter === 'm' : isModuleFolder(dirname(source));
}

export function isModuleFolder(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return folder !== dirname(folder) && isModuleFolder(dirname(folder));
  return (JSON.parse(readFileSync(manifest, 'utf8').trim()) as { type?: unknown }).type === 'module';
}
