import { loadParser } from '../sources/syntax';

loadParser();

export { transform } from '../transform/transform';
