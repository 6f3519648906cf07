export { loadInRealm } from './library';
export { localRealm } from './local';
export { realmEntryCode, TRUE_PROCESS } from './remote';
