// A script's URL is a file's only if Node loaded it. `vm` and `//# sourceURL` let a tool call it anything.
import { dirname, isAbsolute, sep } from 'node:path';
import { isMachinery } from '../../support/machinery';
import { workingFolder } from '../../support/platform/paths';
import { canonicalPath, isDependency, pathOfUrl } from '../text/paths';
import { existingFile, SourceFinder } from './source-names';

// Unlike `?t=123`, a query such as `?raw` or `?vue&type=style` asks for something else than the file's code.
const OTHER_PRODUCT = /\?(.*&)?(type=|[a-z][a-z.-]*(&|$))/i;

/** The file that a script stands for, or else its name. `maker` is the file whose code compiled it. */
export function pathOfScript(url: string, maker?: string): string {
  const plain = pathOfUrl(url);
  if (isMachinery(plain) || (isAbsolute(plain) && isDependency(plain))) return plain;
  if (url.startsWith('data:') || OTHER_PRODUCT.test(plain)) return plain;
  if (isAbsolute(plain)) return canonicalPath(existingFile(sep, plain) ?? existingFile(sep, url) ?? plain);
  const folder = folderOf(maker);
  if (!url.includes('://'))
    return canonicalPath(existingFile(workingFolder(), url) ?? existingFile(folder, url) ?? url);
  const { path, isOnDisk } = new SourceFinder(folder).find({ name: url });
  return isOnDisk ? path : url;
}

/** Where the names start that a file's code makes up. */
export function folderOf(maker: string | undefined): string {
  return maker !== undefined && isAbsolute(maker) && !isDependency(maker) ? dirname(maker) : workingFolder();
}
