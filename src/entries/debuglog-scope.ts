import { callSites } from '../agent/call-sites';
import { Caller } from '../debuglog/scope/caller';
import { readSource } from '../sources/source-text';

export const caller = new Caller({ callSites, readSource });
