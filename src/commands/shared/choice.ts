import { type Location, locationOf, SessionError } from '../../session';
import type { Context } from '../command';

/** Makes a request for a location. If that may mean several things, the user picks one, and it is made again. */
export async function withChoice<Outcome>(
  context: Context,
  at: Location,
  request: (at: Location) => Promise<Outcome>,
): Promise<Outcome> {
  try {
    return await request(at);
  } catch (error) {
    if (!(error instanceof SessionError) || error.problem.code !== 'ambiguous-location') throw error;
    const { name, candidates } = error.problem;
    const labels = candidates.map(({ path, function: found }) =>
      found ? `${found.name} at ${path}:${found.line}` : path,
    );
    const chosen = candidates[await context.choose(name, labels)] as (typeof candidates)[number];
    return withChoice(context, locationOf(chosen) ?? { ...at, file: chosen.path }, request);
  }
}
