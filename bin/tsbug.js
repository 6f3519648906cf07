#!/usr/bin/env node
const args = process.argv.slice(2);
// The log filter is a bundle of its own, and starts without the debugger.
const done =
  args[0] === 'filterlogs'
    ? require('../dist/filterlogs.js').filterlogs(args.slice(1))
    : require('../dist/start.js').main(args);
done.then((status) => process.exit(status));
