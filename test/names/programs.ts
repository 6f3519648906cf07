// Random programs whose few names shadow each other in every kind of scope. Each variable holds its own number.
import fc from 'fast-check';

const NAMES = ['a', 'e', 't', 'a2'];

const FORMS = [
  ...[
    'let',
    'const',
    'pattern',
    'unused',
    'alias',
    'stop',
    'stop',
    'block',
    'loop',
    'each',
    'catch',
    'switch',
    'label',
  ],
  ...['function', 'arrow', 'short arrow', 'default', 'method', 'static', 'generator', 'early return'],
] as const;

interface Part {
  form: (typeof FORMS)[number];
  name: string;
  inside: Part[];
}

function parts(depth: number): fc.Arbitrary<Part[]> {
  const inside = depth === 0 ? fc.constant([]) : parts(depth - 1);
  const part = fc.record({ form: fc.constantFrom(...FORMS), name: fc.constantFrom(...NAMES), inside });
  return fc.array(part, { minLength: 1, maxLength: 3 });
}

export interface Program {
  text: string;
  /** By the offset of each declared name, the number in the array that it holds. */
  values: Map<number, number>;
  /** For each line with a `debugger` statement, the number of each name in scope. */
  stops: Map<number, Record<string, number>>;
  /** The numbers of a switch's own variables, which keepvars leaves alone. */
  inSwitch: Set<number>;
}

/** The programs call a global `note` with their variables, and a global `run` with functions and their arguments. */
export const programs: fc.Arbitrary<Program> = fc
  .tuple(parts(3), fc.constantFrom(';\n', '\n'))
  .map(([top, end]) => write(top, end));

function write(top: Part[], end: string): Program {
  const program: Program = { text: '', values: new Map(), stops: new Map(), inSwitch: new Set() };
  let count = 0;

  function body(list: Part[], outer: Record<string, number>, taken?: string, isSwitch = false) {
    const scope = { ...outer };
    const own = new Set([taken]);
    const isDeclaration = ({ form }: Part) => ['let', 'const', 'pattern', 'unused', 'alias'].includes(form);
    // Declarations come first, so that no name is used before it has its value.
    for (const { form, name } of list.filter(isDeclaration)) {
      if (own.has(name)) continue;
      own.add(name);
      const id = (scope[name] = ++count);
      if (isSwitch) program.inSwitch.add(id);
      if (form === 'pattern') emit(`const { k: @ } = { k: [${id}] }${end}`, name, id);
      else emit(`${form === 'let' ? 'let' : 'const'} @ = [${id}]${end}`, name, id);
      if (form !== 'unused') emit(`note(${name}${form === 'alias' ? '' : `, ${name}`})${end}`);
    }
    for (const part of list.filter((each) => !isDeclaration(each))) statement(part, scope);
    program.stops.set(program.text.split('\n').length, scope);
    emit(`debugger${end}`);
  }

  function emit(code: string, name = '', id = 0) {
    if (code.includes('@')) program.values.set(program.text.length + code.indexOf('@'), id);
    program.text += code.replace('@', name);
  }

  function statement({ form, name, inside }: Part, scope: Record<string, number>) {
    if (form === 'stop') return emit(`note(${Object.keys(scope).slice(0, 2).join(', ')})${end}`);
    const id = ++count;
    const value = `[${id}]`;
    const [open, close] = {
      block: [`if (note()) { const @ = ${value}; note(${name}, ${name})\n`, '}'],
      label: [`found${id}: { const @ = ${value}; note(${name}, ${name})\n`, `break found${id} }`],
      loop: [`for (let @ = ${value}, once = true; once; once = false) {\n`, '}'],
      each: [`for (const @ of [${value}]) {\n`, '}'],
      catch: [`try { throw ${value} } catch (@) {\n`, '}'],
      switch: [`switch (note()) { default: const @ = ${value}; note(${name}, ${name})\n`, '}'],
      function: ['run(function (@) {\n', `}, ${value})`],
      arrow: ['run((@) => {\n', `}, ${value})`],
      'short arrow': ['run((@) => run(() => run(() => {\n', `})), ${value})`],
      default: [`run(function (@ = ${value}) {\n`, '})'],
      method: ['new (class { method(@) {\n', `} })().method(${value})`],
      static: [`void class { static { const @ = ${value}; note(${name}, ${name})\n`, '} }'],
      generator: ['run(function* (@) {\n', `}, ${value}).next()`],
      'early return': [`run(() => { if (note()) { const @ = ${value}; note(${name}, ${name})\n`, 'return 1 } })'],
    }[form];
    emit(open, name, id);
    if (form === 'switch') program.inSwitch.add(id);
    body(inside, { ...scope, [name]: id }, name, form === 'switch');
    emit(close + end);
  }

  body(top, {});
  return program;
}

/** Gives the programs their globals, and returns what they note. */
export function withGlobals(action: () => void): string[] {
  const notes: string[] = [];
  Object.assign(globalThis, {
    note: (...values: unknown[]) => notes.push(JSON.stringify(values)),
    run: (callback, ...values: unknown[]) => callback(...values),
  });
  action();
  return notes;
}
