import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import fc from 'fast-check';
import { compilers, PATH, runAsCommonJs } from './compile';
import { Frames, type Stop } from './frames';
import { programs, withGlobals, type Program } from './programs';

const frames = new Frames();
after(() => frames.close());

const settings = { seed: 4, numRuns: Number(process.env.RUNS ?? 3), endOnFailure: true };

/** At a `debugger` statement all variables are set. At any other step, some may not be yet. */
function check({ script, offset, names, show }: Stop, program: Program, mayLose: boolean, sharesVariables: boolean) {
  const origin = script.originOf(offset);
  const isStop = script.text.startsWith('debugger', offset);
  const expected = isStop && origin ? program.stops.get(origin.file.positionOf(origin.offset).line) : undefined;
  const where = `at ${script.text.slice(Math.max(0, offset - 60), offset)}▶${script.text.slice(offset, offset + 40)}`;
  for (const [name, id] of Object.entries(expected ?? {})) {
    const shown = show(name);
    const isExcused = (mayLose || program.inSwitch.has(id)) && /^!\w+ has no value here|^!ReferenceError/.test(shown);
    if (!isExcused && !shown.includes("class's initializer")) {
      assert.equal(shown, `[ ${id} ]`, `${name} is ${shown} and not ${id} ${where}`);
    }
  }
  for (const { name, declaredAt } of origin && (isStop || !sharesVariables) ? names.variables : []) {
    const id = program.values.get(declaredAt);
    const shown = id === undefined ? '!' : show(name);
    assert.ok(
      shown[0] === '!' || ['undefined', `[ ${id} ]`].includes(shown),
      `${name} is ${shown}, not ${id} ${where}`,
    );
  }
  return Object.keys(expected ?? {}).length;
}

for (const [compiler, compile] of Object.entries(compilers)) {
  for (const keeps of [true, false]) {
    test(`no step of a random program shows a wrong value with ${compiler}, keepvars ${keeps ? 'on' : 'off'}`, () => {
      let compared = 0;
      const property = fc.property(programs, (program) => {
        const mayLose = !keeps || compiler.includes('minified');
        // Blocks next to each other share one `var`, which holds the last one's value until it is set.
        const sharesVariables = compiler.includes('ES5');
        const run = () => runAsCommonJs(compile(program.text), keeps);
        withGlobals(() =>
          frames.during(run, (stop) => (compared += check(stop, program, mayLose, sharesVariables)), PATH),
        );
      });
      fc.assert(property, { ...settings, includeErrorInReport: true });
      assert.ok(compared > 0);
    });
  }
}
