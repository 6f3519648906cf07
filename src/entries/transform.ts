import { loadParser } from '../sources/syntax/parser';

loadParser();

export { isWishedFor, prepare, transform } from '../transform/transform';
