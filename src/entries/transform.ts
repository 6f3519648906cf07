import { loadParser } from '../sources/parser';

loadParser();

export { prepare, transform } from '../transform/transform';
