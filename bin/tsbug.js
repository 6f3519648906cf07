#!/usr/bin/env node
// With --preserve-symlinks-main, this file's name is that of the link in node_modules/.bin.
const dist = require('node:path').join(require('node:fs').realpathSync(__filename), '../../dist');
const args = process.argv.slice(2);
// The log filter is a bundle of its own, and starts without the debugger.
const done =
  args[0] === 'filterlogs'
    ? require(`${dist}/filterlogs.js`).filterlogs(args.slice(1))
    : require(`${dist}/start.js`).main(args);
done.then((status) => process.exit(status));
