#!/usr/bin/env node
// With --preserve-symlinks-main, this file's name is that of the link in node_modules/.bin.
const dist = require('node:path').join(require('node:fs').realpathSync(__filename), '../../dist');
require(`${dist}/filterlogs.js`)
  .filterlogs(process.argv.slice(2))
  .then((status) => process.exit(status));
