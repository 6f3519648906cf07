import type * as Oxc from 'oxc-parser';
import { lazy } from '../support/lazy';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- many a run never parses
export const loadParser = lazy(() => require('oxc-parser') as typeof Oxc);
