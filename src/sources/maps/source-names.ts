// The one way from a name in a source map or in a script's URL to the file that it means.
import { basename, dirname, isAbsolute, join, normalize, sep } from 'node:path';
import { statusOf } from '../../support/files/file-status';
import { remember } from '../../support/lazy';
import { endsWithPath, nativePath, resolveFrom, withSlashes, workingFolder } from '../../support/platform/paths';
import { canonicalPath, decoded, isDependency, packageOf, spelledPathOf, withoutLoaders } from '../text/paths';
import { projectFiles } from '../text/project-files';
import { isSameText, readSource } from '../text/source-text';

const SCHEME = /^[a-z][a-z0-9+.-]+:/i;
const LISTING_LASTS = 5000;

export interface SourceName {
  name: string;
  /** The map's `sourceRoot`. */
  root?: string;
  /** The text that the tool had for it. */
  content?: string | null;
}

export interface FoundSource {
  /** Where the file is, or where the name says that it should be. */
  path: string;
  isOnDisk: boolean;
}

/** Finds the files for names that one tool wrote, which are relative to `folder` if they are honest. */
export class SourceFinder {
  /** Where a name may start from, nearest first. */
  private readonly bases: string[];

  /** Without `maySearch`, as for a program on another machine, a name means only what it says. */
  constructor(
    private readonly folder: string,
    private readonly maySearch = true,
  ) {
    // A package's names lead to its own files, and not to those of the project around it.
    this.bases = isDependency(folder)
      ? foldersAbove(folder).filter((base) => base.length >= packageOf(folder).length)
      : [...new Set([...foldersAbove(folder), ...foldersAbove(workingFolder())])];
  }

  find({ name, root = '', content }: SourceName): FoundSource {
    const whole = isAbsolute(name) || SCHEME.test(name) || root === '' ? name : `${root.replace(/\/$/, '')}/${name}`;
    const isBundled = SCHEME.test(whole) && !whole.startsWith('file:');
    const spellings = spellingsOf(isBundled ? withoutScheme(withoutLoaders(whole)) : whole);
    const text = content ?? undefined;
    for (const { path, hadQuery } of spellings) {
      // A query may ask for something else that is made of the file, such as its styles or its text as a string.
      const isIt = (file: string): boolean =>
        isFile(file) && (!hadQuery || text === undefined || resembles(file, text));
      const files = (isBundled ? this.bases : [this.folder]).map((base) => resolveFrom(base, path));
      const [nearest, ...others] = files.filter(isIt);
      const alike = others.length > 0 && text !== undefined ? files.find((file) => resembles(file, text)) : undefined;
      if (nearest !== undefined) return { path: canonicalPath(alike ?? nearest), isOnDisk: true };
    }
    // A plain relative name is seldom wrong. Its file is gone, and a namesake is not it.
    const isDoubtful = isBundled || root !== '' || isAbsolute(spellings[0].path);
    const bare = spellings.at(-1)?.path ?? whole;
    const found = this.maySearch && (text !== undefined || isDoubtful) ? this.search(bare, text) : undefined;
    if (found !== undefined) return { path: canonicalPath(found), isOnDisk: true };
    const said = spellings.findLast(({ hadQuery }) => !hadQuery)?.path ?? whole;
    return { path: resolveFrom(this.folder, said), isOnDisk: false };
  }

  /** The project's file that has just this text, for a source with no name. */
  findByContent(content: string): string | undefined {
    const size = Buffer.byteLength(content);
    const isIt = (file: string): boolean => sizeOf(file) === size && readSource(file) === content;
    const files = this.maySearch && content.trim() !== '' ? [...this.listing().values()].flat().filter(isIt) : [];
    return files.length === 1 ? canonicalPath(files[0] as string) : undefined;
  }

  /** Tools put all sorts in front of a path: a package's name, a layer, the folder of another machine. */
  private search(name: string, text: string | undefined): string | undefined {
    const parts = withSlashes(normalize(name))
      .split('/')
      .filter((part) => part !== '' && part !== '..');
    const inPackage = parts.indexOf('node_modules');
    const tails =
      inPackage < 0 ? parts.map((_, index) => parts.slice(index).join('/')) : [parts.slice(inPackage).join('/')];
    // Without a text to compare, a file's bare name proves too little.
    const marked = /(?:^|\/)(?:\.|\[\w+\])\/(.*)/.exec(withSlashes(name))?.[1];
    const sure = [
      ...(marked === undefined ? [] : [marked]),
      ...tails.filter((tail, index) => index === 0 || tail.includes('/')),
    ];
    const near = (text === undefined ? sure : tails).flatMap((tail) => this.bases.map((base) => join(base, tail)));
    if (text === undefined)
      return near.find(isFile) ?? (inPackage < 0 ? this.onlyOneEndingIn(tails[0] ?? '') : undefined);
    const files = [...near.filter(isFile), ...(inPackage < 0 ? (this.listing().get(basename(name)) ?? []) : [])];
    const edited = files.filter((file) => sure.some((tail) => endsWithPath(file, tail)));
    return (
      files.find((file) => isSameText(readSource(file) ?? '', text)) ?? edited.find((file) => resembles(file, text))
    );
  }

  /** Under a `sourceRoot`, names start from the folder of the sources, which the map does not name. */
  private onlyOneEndingIn(tail: string): string | undefined {
    const files = (this.listing().get(basename(tail)) ?? []).filter(
      (file) => endsWithPath(file, tail) && dirname(file) !== this.folder,
    );
    const [first, second] = files;
    return first !== undefined && second?.split(sep).length !== first.split(sep).length ? first : undefined;
  }

  private listing(): Map<string, string[]> {
    const root = this.bases.find((base) => isFile(join(base, 'package.json')) || base === workingFolder());
    return root === undefined ? new Map<string, string[]>() : filesByName(root);
  }
}

/** The specification says that these names are URLs, but most compilers write plain paths. */
export function existingSpelling(folder: string, name: string): string {
  return existingFile(folder, name) ?? resolveFrom(folder, decoded(spelledPathOf(name)));
}

/** The file that a name means in any of its readings, with no search. */
export function existingFile(folder: string, name: string): string | undefined {
  return spellingsOf(name)
    .map(({ path }) => resolveFrom(folder, path))
    .find(isFile);
}

interface Spelling {
  path: string;
  hadQuery: boolean;
}

/** A `%`, a `?` or a `#` may be a part of a file's name, also behind `file://`. So each reading is tried in turn. */
function spellingsOf(name: string): [Spelling, ...Spelling[]] {
  const path = nativePath(name.replace(/^file:(\/\/(localhost)?(?=\/))?/, '').replace(/^\/@fs\//, '/'));
  const bare = path.slice(0, /\?|#[^/]*$/.exec(withSlashes(path))?.index);
  const readings = (text: string): string[] => [...new Set([text, nativePath(decoded(text))])];
  const [, ...others] = readings(path).map((each) => ({ path: each, hadQuery: false }));
  const shorter = bare === path ? [] : readings(bare).map((each) => ({ path: each, hadQuery: true }));
  return [{ path, hadQuery: false }, ...others, ...shorter];
}

/** What follows the host, which for webpack is the name of the package, with a slash in it if it has a scope. */
function withoutScheme(name: string): string {
  return name.replace(SCHEME, '').replace(/^\/\/(@[^/]+\/(?!\.+\/))?[^/]*\//, '');
}

/** Whether the text is that of the file, before or after an edit: most of its lines are the same. */
function resembles(file: string, text: string): boolean {
  const linesOf = (whole: string): string[] =>
    whole.split('\n').flatMap((line) => (/\w/.test(line) ? [line.trim()] : []));
  const [lines, written] = [linesOf(text), new Set(linesOf(readSource(file) ?? ''))];
  return lines.length > 0 && lines.filter((line) => written.has(line)).length * 2 >= lines.length;
}

const listings = new Map<string, { at: number; files: Map<string, string[]> }>();

function filesByName(root: string): Map<string, string[]> {
  const known = listings.get(root);
  if (known && performance.now() - known.at < LISTING_LASTS) return known.files;
  const files = new Map<string, string[]>();
  for (const file of projectFiles(root)) remember(files, basename(file), () => []).push(file);
  listings.set(root, { at: performance.now(), files });
  return files;
}

function foldersAbove(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

function isFile(path: string): boolean {
  return sizeOf(path) !== undefined;
}

/** A name may be too long for a path, or have a zero byte in it, as those of Vite's virtual modules do. */
function sizeOf(path: string): number | undefined {
  const status = statusOf(path);
  return status?.isFile() ? status.size : undefined;
}
