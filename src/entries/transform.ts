import { loadParser } from '../sources/syntax/parser';

loadParser();

export { prepare, transform } from '../transform/transform';
