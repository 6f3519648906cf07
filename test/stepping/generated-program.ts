// Small programs in which each statement records its own line, and the value that `v` has before it runs.
import fc from 'fast-check';

/** A package, so that the debugger skips it. */
export const RECORDER = `
  const record = [];
  const r = (line, v) => (record.push([line, v]), v);
  exports.r = r;
  exports.each = (line) => ({
    [Symbol.iterator]() { return this; },
    left: 2,
    // From Node 26 on, V8 pauses in the loop's head only once there is another item.
    next() { if (this.left > 0 || parseInt(process.versions.node) < 26) r(line, 'any'); return { done: this.left-- === 0 }; },
    return() { return {}; },
  });
  exports.tick = () => new Promise((resolve) => setImmediate(resolve));
  exports.twice = (callback) => { callback(); callback(); };
  process.on('exit', () => console.log('record', JSON.stringify(record)));
`;

const SIMPLE = [
  'assign',
  'declare',
  'call',
  'bareCall',
  'awaitCall',
  'tick',
  'throw',
  'return',
  'break',
  'continue',
  'oneLineLoop',
  'recurse',
];
const COMPOUND = [
  'if',
  'for',
  'while',
  'doWhile',
  'forOf',
  'closure',
  'forEach',
  'callback',
  'catch',
  'finally',
  'switch',
];

interface Statement {
  kind: string;
  number: number;
  first?: Statement[];
  second?: Statement[];
}

function block(depth: number): fc.Arbitrary<Statement[]> {
  const number = fc.integer({ min: 1, max: 5 });
  const simple = fc.record({ kind: fc.constantFrom(...SIMPLE), number });
  const compound = () =>
    fc.record({ kind: fc.constantFrom(...COMPOUND), number, first: block(depth - 1), second: block(depth - 1) });
  return fc.array(depth === 0 ? simple : fc.oneof(simple, compound()), { minLength: 1, maxLength: 3 });
}

export const programs = fc.record({ plain: block(1), slow: block(1), main: fc.tuple(block(2), block(1)) });

type Shape = typeof programs extends fc.Arbitrary<infer Value> ? Value : never;

interface Place {
  function: 'plain' | 'slow' | 'main' | 'closure';
  isInLoop?: boolean;
}

/** `mainLines` are those that belong to `main` itself. Line 1 is the import, which records nothing. */
export function writeProgram(shape: Shape, importLine: string) {
  const lines = [importLine];
  const mainLines = new Set<number>();
  const emit = (place: Place | undefined, text: string) => {
    lines.push(text.replaceAll('@', `r(${lines.length + 1}, v)`).replaceAll('#', String(lines.length + 1)));
    if (place?.function === 'main') mainLines.add(lines.length);
  };
  const body = (statements: Statement[] | undefined, place: Place) =>
    statements?.forEach((item) => statement(item, place));

  function statement({ kind, number, first, second }: Statement, place: Place) {
    const say = (text: string) => emit(place, text);
    const around = (head: string, inner: Place, tail = '}') => (say(head), body(first, inner), say(tail));
    const loop = { ...place, isInLoop: true };
    const closure: Place = { function: 'closure' };
    const isAsync = place.function === 'slow' || place.function === 'main';
    const id = lines.length;
    const mayCall = place.function === 'main' || place.function === 'slow';
    if (kind === 'declare') say(`const d${id} = @ + 1, e${id} = d${id};`);
    else if (kind === 'call' && mayCall) say('v = plain(@, 1) % 97;');
    else if (kind === 'bareCall' && mayCall) say('plain(@, 0);');
    else if (kind === 'recurse' && place.function === 'plain') say('if (@ >= 0 && depth > 0) plain(v + 1, depth - 1);');
    else if (kind === 'awaitCall' && place.function === 'main') say('v = (await slow(@)) % 89;');
    else if (kind === 'tick' && isAsync) say('await tick(@);');
    else if (kind === 'throw') say(`if (@ % 5 === ${number - 1}) throw new Error('thrown');`);
    else if (kind === 'return') say(`if (@ % 3 === ${number % 3}) return v;`);
    else if ((kind === 'break' || kind === 'continue') && place.isInLoop) say(`if (@ % 2 === ${number % 2}) ${kind};`);
    else if (kind === 'oneLineLoop') say(`for (let i = @ * 0; i < ${number}; i++) v += i;`);
    else if (kind === 'for') around('for (let i = @ * 0; i < 2; i += 1 + @ * 0) {', loop);
    else if (kind === 'forOf') around('for (const x of each(#)) {', loop);
    else if (kind === 'forEach') around('[@, 0].forEach(() => {', closure, '});');
    else if (kind === 'callback') around('twice(() => {', closure, `}, r(${id + 1}, v));`);
    else if (kind === 'while' || kind === 'doWhile') {
      say(`let n${id} = @ * 0;`);
      const test = `while (@ >= 0 && n${id}++ < 1)`;
      around(kind === 'while' ? `${test} {` : 'do {', loop, kind === 'while' ? '}' : `} ${test};`);
    } else if (kind === 'closure') {
      around(`const c${id} = @ < 0 ? null : () => {`, closure, '};');
      say(`c${id}(@);`);
    } else if (kind === 'if' || kind === 'catch' || kind === 'finally') {
      around(kind === 'if' ? 'if (@ % 2) {' : 'try {', place, `} ${kind === 'if' ? 'else' : kind} {`);
      body(second, place);
      say('}');
    } else if (kind === 'switch') {
      say('switch (@ % 2) {');
      around('case 0: {', { ...place, isInLoop: false });
      say('default: {');
      body(second, { ...place, isInLoop: false });
      say('} }');
    } else say(`v = @ + ${number};`);
  }

  for (const [head, statements, name] of [
    ['function plain(v, depth) {', shape.plain, 'plain'],
    ['async function slow(v) {', shape.slow, 'slow'],
    ['async function main(v) {', shape.main.flat(), 'main'],
  ] as const) {
    const place = { function: name };
    emit(undefined, head);
    emit(place, 'v = @ + 1;');
    body(statements, place);
    emit(place, 'return @;');
    emit(undefined, '}');
  }
  emit(undefined, 'const v = r(#, undefined) ?? 0;');
  emit(undefined, 'main(@).catch(() => {');
  emit(undefined, 'console.log(@);');
  emit(undefined, '});');
  return { text: `${lines.join('\n')}\n`, mainLines };
}
