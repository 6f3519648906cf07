// Files such as `App.svelte` and `App.vue`, whose code is in script elements among markup.
import { type Language, parseAs, type Syntax } from '../syntax/syntax';
import { onlySpans } from './excerpt';
import type { Span } from './lines';

// A script element, or what may hide one. An attribute's value may hold a `>`, as in `generic="T extends A<B>"`.
const ELEMENT = /<!--[^]*?-->|<script((?:\s(?:"[^"]*"|'[^']*'|[^"'>])*)?)(?<!\/)>([^]*?)<\/script\s*>/dg;

export function isComponent(path: string): boolean {
  return /\.(svelte|vue)$/i.test(path);
}

/** The scripts of the file as one program, with the offsets of the file. */
export function parseComponent(text: string): Syntax {
  const spans: Span[] = [];
  let language: Language = 'jsx';
  for (const { 1: attributes, indices } of text.matchAll(ELEMENT)) {
    const [start, end] = indices?.[2] ?? [];
    if (attributes === undefined || start === undefined || end === undefined) continue;
    if (/\stype=["']?(?!module|text\/(java|type)script)\w/.test(attributes)) continue;
    const lang = /\slang=["']?(tsx|ts|typescript)\b/.exec(attributes)?.[1];
    if (lang !== undefined) language = lang === 'tsx' ? 'tsx' : 'ts';
    spans.push({ start, end });
  }
  return parseAs(onlySpans(text, spans), language, 'module');
}
