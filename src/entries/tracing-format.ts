export { describeThrown, formatValue } from '../values/format';
