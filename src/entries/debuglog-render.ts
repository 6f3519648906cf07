export { describeThrown, diffEntry, problemWith, render, traceEntry } from '../debuglog/render';
