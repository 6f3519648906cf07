import { localRealm } from '../realm/local';
import { bundlePath } from '../support/bundles';
import type * as Embedded from './embedded';

export const { armDebugger, requestStop, summonFor } = localRealm().load<typeof Embedded>(bundlePath('embedded'));
