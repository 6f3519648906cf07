import { printable } from '../../support/printable';
import type { Call } from './call-tree';
import { fitLabel, type Layout, viewer } from './viewer';

const LAYOUT: Layout = { left: 10, width: 1180, characterWidth: 7.3 };
const TOP = 56;
const ROW = 18;
const MAX_BOXES = 20_000;
const MAX_NAME_LENGTH = 300;
const HUES: Record<Call['owner'], string> = { user: '30,95%', package: '205,65%', node: '0,0%' };

interface Box {
  call: Call;
  /** In microseconds from the left edge. */
  start: number;
  depth: number;
}

/** A page that needs nothing else. Callers are above the functions that they call, so that it opens at the root. */
export function flameGraph(root: Call, title: string): string {
  const boxes = boxesOf(root);
  const [width, height] = [
    2 * LAYOUT.left + LAYOUT.width,
    TOP + ROW * (1 + boxes.reduce((deepest, { depth }) => Math.max(deepest, depth), 0)) + LAYOUT.left,
  ];
  const script = `(${String(viewer)})(document, ${JSON.stringify(LAYOUT)}, ${String(fitLabel)});`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
<title>Flame graph of ${escaped(title)}</title>
<style>
svg { background: #fff; font: 12px monospace }
.call { cursor: pointer }
.call rect { stroke: #fff; stroke-width: 0.5 }
.call:hover rect { stroke: #000 }
.call text { pointer-events: none }
</style>
<text x="${LAYOUT.left}" y="22" font-size="16" font-weight="bold">${escaped(title)}: ${duration(root)}, not counting idle time</text>
<text x="${LAYOUT.left}" y="44" id="details">Click a function to zoom in, and the top row to zoom out. Orange is your code, blue is packages, grey is Node.</text>
${boxes.map((box) => draw(box, root.microseconds)).join('\n')}
<script>${script.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</script>
</svg>
`;
}

/** The widest of them if there are too many. A caller is never narrower than its callees, so none is left hanging. */
function boxesOf(root: Call): Box[] {
  const boxes: Box[] = [{ call: root, start: 0, depth: 0 }];
  for (const { call, start, depth } of boxes) {
    let next = start;
    for (const callee of [...call.callees.values()].sort((a, b) => b.microseconds - a.microseconds)) {
      if (callee.microseconds > 0) boxes.push({ call: callee, start: next, depth: depth + 1 });
      next += callee.microseconds;
    }
  }
  return boxes.sort((a, b) => b.call.microseconds - a.call.microseconds).slice(0, MAX_BOXES);
}

function draw({ call, start, depth }: Box, total: number): string {
  const share = total === 0 ? 1 : call.microseconds / total;
  const [x, y, width] = [LAYOUT.left + (start / (total || 1)) * LAYOUT.width, TOP + depth * ROW, share * LAYOUT.width];
  const label = printable(`${call.name.slice(0, MAX_NAME_LENGTH)} ${call.place}`.trim());
  const shade = 66 + ([...label].reduce((sum, character) => sum + character.charCodeAt(0), 0) % 16);
  return (
    `<g class="call" data-span="${start} ${call.microseconds} ${depth}" data-label="${escaped(label)}">` +
    `<title>${escaped(label)} (${duration(call)}, ${(100 * share).toFixed(1)}%)</title>` +
    `<rect x="${x.toFixed(2)}" y="${y}" width="${width.toFixed(2)}" height="${ROW}" fill="hsl(${HUES[call.owner]},${shade}%)"/>` +
    `<text x="${(x + 3).toFixed(2)}" y="${y + 13}">${escaped(fitLabel(label, width, LAYOUT))}</text></g>`
  );
}

function duration({ microseconds }: Call): string {
  return microseconds < 1e6 ? `${(microseconds / 1e3).toFixed(1)} ms` : `${(microseconds / 1e6).toFixed(2)} s`;
}

/** XML has no way at all to write most control characters, or U+FFFE and U+FFFF. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
