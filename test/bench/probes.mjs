import { spawnSync } from 'node:child_process';
import { expect, inProject, medians, NODE_INSPECT } from './support/measure.mjs';

// Each program times its own loop, so start-up is left out. Line 4 is in the loop in both.
const FILES = {
  'main.js': `function work(count) {
  let sum = 0;
  for (let i = 0; i < count; i++) {
    sum += i;
    sum %= 1000;
  }
}
const began = performance.now();
work(Number(process.argv[2]));
console.log('took', (performance.now() - began) * 1000, 'us');
`,
  'main.rb': `def work(count)
  sum = i = 0
  while i < count
    sum += i
    sum %= 1000
    i += 1
  end
end
began = Process.clock_gettime(Process::CLOCK_MONOTONIC)
work(ARGV[0].to_i)
puts "took #{(Process.clock_gettime(Process::CLOCK_MONOTONIC) - began) * 1e6} us"
`,
};

const RUBY_LINES_PER_PASS = 3;
const TOOK = /took ([\d.]+) us/;
const BREAK = 'break 4 if i < 0';
const OUTER_BREAK = 'break 4 if i < -began';
const FRAME_BREAK = 'break 4 if i < -arguments.length';

const perHit = (output, count) => Number(expect(TOOK, output)) / count;

function perLine(output, count) {
  const lines = output.match(/^Tracing: /gm)?.length ?? 0;
  if (lines < count * 3) throw new Error(`Only ${lines} lines were traced in ${count} passes.`);
  return perHit(output, lines);
}

function nodeInspect(project, count) {
  const { args, listing, farewell } = NODE_INSPECT;
  return project.onTerminal([...args, 'main.js', String(count)], farewell, async ({ waitFor, send }) => {
    await waitFor(listing);
    await send("setBreakpoint('main.js', 4, 'i < 0')", /^> ?4 /m);
    return perHit(await send('cont', TOOK), count);
  });
}

export default function ({ quick }) {
  const hasByebug = spawnSync('byebug', ['--version']).status === 0;
  const [rounds, count] = quick ? [3, 3000] : [7, 10_000];
  return inProject(FILES, async (project) => {
    const tsbug = (options, commands, passes) =>
      project.tsbug([...options, 'main.js', String(passes)], commands).output;
    const byebug = (command) =>
      project.run('byebug', ['--no-rc', 'main.rb', String(count)], `${command}\ncontinue\n`).output;
    const recording = (output) => (expect(/record is on/, output), output);
    const created = (output) => (expect(/Created breakpoint 1/, output), output);
    const [
      traceLate,
      traceEarly,
      rubyTrace,
      conditionLate,
      peerCondition,
      conditionEarly,
      rubyCondition,
      recorded,
      conditionOuter,
      conditionOfV8,
    ] = await medians(rounds, [
      () => perLine(tsbug([], ['set linetrace on', 'continue'], count), count),
      () => perLine(tsbug(['--trace', '--no-stop'], [], count), count),
      hasByebug && (() => perLine(byebug('set linetrace on'), count)),
      () => perHit(created(tsbug([], [BREAK, 'continue'], count)), count),
      () => nodeInspect(project, count),
      () => perHit(created(tsbug(['-e', BREAK, '-e', 'continue', '--batch'], [], count * 10)), count * 10),
      hasByebug && (() => perHit(created(byebug(BREAK)), count)),
      () => perHit(recording(tsbug([], ['record on', 'continue'], count)), count),
      () => perHit(created(tsbug([], [OUTER_BREAK, 'continue'], count)), count),
      () => perHit(created(tsbug([], [FRAME_BREAK, 'continue'], count)), count),
    ]);
    return [
      ['linetrace turned on at the prompt, a line', traceLate, 'byebug', rubyTrace, 0.5],
      [
        'a pass of a loop under record',
        recorded,
        "byebug's linetrace",
        rubyTrace && rubyTrace * RUBY_LINES_PER_PASS,
        0.1,
      ],
      ['--trace from the start, a line', traceEarly, 'byebug', rubyTrace, 0.25],
      ['a false condition set at the prompt, a hit', conditionLate, 'byebug', rubyCondition, 0.25],
      ['the same, if it reads an outer variable', conditionOuter, 'byebug', rubyCondition, 0.25],
      ['the same', conditionOuter, 'node inspect', peerCondition, 1.1],
      ['the same, if no checkpoint can take it', conditionOfV8, 'node inspect', peerCondition, 1.1],
      ['a false condition known before its file loads, a hit', conditionEarly, 'byebug', rubyCondition, 0.1],
    ].map(([work, ours, peerName, peer, target]) => ({ work, ours, peerName, peer, target, unit: 'µs' }));
  });
}
