export { prepare } from '../metadata/prepare';
