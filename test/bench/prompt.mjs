import { setTimeout as delay } from 'node:timers/promises';
import { inProject, median, medians, NODE_INSPECT, TSBUG } from './support/measure.mjs';

const program = (type) => `let sum${type} = 0;
for (let i = 0; i < 1e6; i++) {
  sum += i;
  sum %= 1000;
}
console.log(sum);
`;

// Long enough for the socket to have acknowledged everything, as it has while a person reads.
const PAUSE_MS = 100;

function launch(project, { args, listing, ready, farewell }, rest) {
  return project.onTerminal([...args, ...rest], farewell, async ({ began, waitFor }) => {
    const text = await waitFor(listing);
    const took = performance.now() - began;
    if (!ready.test(text)) await waitFor(ready);
    return took;
  });
}

function steps(project, { args, listing, ready, farewell }, count) {
  return project.onTerminal([...args, 'main.js'], farewell, async ({ waitFor, send, type }) => {
    const prompted = async (text) => ready.test(text) || (await waitFor(ready));
    await prompted(await waitFor(listing));
    const afterPause = [];
    for (let done = 0; done < count; done++) {
      type('next');
      await delay(PAUSE_MS);
      const began = performance.now();
      const text = await send('', listing);
      afterPause.push(performance.now() - began);
      await prompted(text);
    }
    const began = performance.now();
    for (let done = 0; done < count * 2; done++) await prompted(await send('next', listing));
    return { afterPause: median(afterPause), backToBack: (performance.now() - began) / (count * 2) };
  });
}

export default function ({ quick }) {
  return inProject({ 'main.js': program(''), 'typed.ts': program(': number') }, async (project) => {
    const row = (work, [ours, peer], target, peerName = 'node inspect') => ({
      work,
      ours,
      peer,
      peerName,
      unit: 'ms',
      target,
    });
    const launches = async (ours, theirs) => {
      const sides = [() => launch(project, TSBUG, ours), () => launch(project, NODE_INSPECT, theirs)];
      // The first round fills the caches.
      await medians(1, sides);
      return medians(quick ? 5 : 21, sides);
    };
    const plain = await launches(['main.js'], ['main.js']);
    // tsx has another cache for a debugger, and never writes it in a program that is ended at its first line.
    project.tsbug(['typed.ts'], ['continue']);
    const typed = await launches(['typed.ts'], ['--import', 'tsx', 'typed.ts']);
    const stepped = await medians(
      quick ? 1 : 5,
      [TSBUG, NODE_INSPECT].map((side) => () => steps(project, side, 15)),
    );
    return [
      row('launch to first listing, JavaScript', plain, 1),
      row('launch to first listing, TypeScript', typed, 0.8, 'node inspect with tsx'),
      row(
        'one next after a pause, key to listing',
        stepped.map(({ afterPause }) => afterPause),
        0.8,
      ),
      row(
        'steps back to back, each',
        stepped.map(({ backToBack }) => backToBack),
        0.1,
      ),
    ];
  });
}
