import { callSites } from '../agent/node/call-sites';
import { Caller } from '../debuglog/scope/caller';
import { readSource } from '../sources/text/source-text';

export const caller = new Caller({ callSites, readSource });
