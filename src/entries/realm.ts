export { createRealm } from '../realm/create';
