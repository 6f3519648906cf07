/** The extensions of JavaScript, TypeScript and the component formats that compile to them, as a pattern. */
export const CODE_EXTENSION = String.raw`\.(?:[cm]?[jt]s|[jt]sx|svelte|vue|astro|mdx|marko|coffee|g[jt]s)`;

const CODE_FILE = new RegExp(`${CODE_EXTENSION}$`, 'i');

export function isCodeFile(name: string): boolean {
  return CODE_FILE.test(name);
}
