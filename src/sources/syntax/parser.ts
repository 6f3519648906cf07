import type * as Oxc from 'oxc-parser';
import { messageOf, UserError } from '../../support/errors';
import { lazy } from '../../support/lazy';

export const loadParser = lazy(() => {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- many a run never parses
    return require('oxc-parser') as typeof Oxc;
  } catch (error) {
    const advice = 'Run Node without --no-addons, and install tsbug with its optional dependencies';
    throw new UserError(`tsbug's native parser did not load (${messageOf(error).split('. ')[0]}). ${advice}.`);
  }
});
