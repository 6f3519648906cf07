import { loadParser } from '../sources/syntax';

loadParser();

export { prepare, transform } from '../transform/transform';
