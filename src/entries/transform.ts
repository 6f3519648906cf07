import { loadParser } from '../sources/syntax/parser';

loadParser();

export { sourcesOf, transform } from '../transform/transform';
