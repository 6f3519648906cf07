import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../support/errors';
import { isCodeFile } from './code-files';

const MOST_ENTRIES = 20_000;

/** The code files under a folder, nearest first, without dependencies. In a huge tree, only the nearer ones. */
export function projectFiles(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  let seen = 0;
  for (const folder of folders) {
    if (seen > MOST_ENTRIES) break;
    for (const entry of entriesOf(folder)) {
      seen++;
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (isCodeFile(entry.name)) files.push(join(folder, entry.name));
    }
  }
  return files;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // A folder that cannot be listed has no files to offer.
    if (codeOf(error)) return [];
    throw error;
  }
}
