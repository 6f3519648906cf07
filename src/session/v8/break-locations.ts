// One reply of V8 may hold only some of the places where it can pause in a span.
import { type BreakLocation, type CompiledScript, type Node, outermostFunctionsIn, type Span } from '../../sources';

type AskForPage = (span: Span) => Promise<BreakLocation[]>;

// V8 lists no more places than this in one reply.
const PAGE = 1000;

export async function allBreakLocations(code: CompiledScript, span: Span, ask: AskForPage): Promise<BreakLocation[]> {
  const found = await askInPages(span, ask);
  return found.length > 0 ? found : askInParts(code.syntax().program, span, ask);
}

/** Once the top level of a CommonJS file has been collected, Node 24 answers only for a span inside one live function. */
async function askInParts(root: Node, span: Span, ask: AskForPage): Promise<BreakLocation[]> {
  const parts = outermostFunctionsIn(root, span).map(async ({ node, code: own }) => {
    const part = { start: Math.max(own.start, span.start), end: Math.min(own.end, span.end) };
    const isSame = part.start === span.start && part.end === span.end;
    const found = isSame ? [] : await askInPages(part, ask);
    return found.length > 0 ? found : askInParts(node, part, ask);
  });
  return (await Promise.all(parts)).flat();
}

async function askInPages(span: Span, ask: AskForPage): Promise<BreakLocation[]> {
  const found: BreakLocation[] = [];
  for (let start = span.start; start < span.end;) {
    const page = await ask({ start, end: span.end });
    found.push(...page);
    if (page.length < PAGE) break;
    start = (found.at(-1)?.offset ?? span.end) + 1;
  }
  return found;
}
