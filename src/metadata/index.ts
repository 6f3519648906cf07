export { prepare, type Prepared } from './prepare';
