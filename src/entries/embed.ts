export { armDebugger, requestStop } from '../embed/stops';
// Other threads call these through the inspector.
export { adopt, summonFor } from '../embed/summon';
