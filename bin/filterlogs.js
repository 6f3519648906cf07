#!/usr/bin/env node
require('../dist/filterlogs.js')
  .filterlogs(process.argv.slice(2))
  .then((status) => process.exit(status));
