export { host } from '../embed/host';
