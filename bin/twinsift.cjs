#!/usr/bin/env node
'use strict';
// Start-up time counts here: nothing is loaded that this run does not need.
const fs = require('node:fs');
const path = require('node:path');

const cli = path.resolve(__dirname, '..', process.env.TWINSIFT_OUT || 'out', 'main/cli.cjs');

if (!fs.existsSync(cli)) {
  fail('not built yet. Run "npm run build" first.');
} else if (Number(process.versions.napi) >= 10) {
  // Through the variable, the threads and processes that it starts use the cache too.
  const cache = require('node:module').enableCompileCache?.().directory;
  if (cache) process.env.NODE_COMPILE_CACHE ??= cache;
  require(cli);
} else {
  moveToNewerNode();
}

/** better-sqlite3 crashes before Node-API 10, which came with Node 22.14, so the command runs again on the binary of the `node` package. */
function moveToNewerNode() {
  const windows = process.platform === 'win32';
  const node = module.paths
    .map((folder) => path.join(folder, 'node/bin', windows ? 'node.exe' : 'node'))
    .find((file) => fs.existsSync(file));
  if (!node)
    return fail(
      `needs Node 22.14 or later, and this is ${process.versions.node}. It brings one along when npm may run install scripts: install it again without --ignore-scripts.`,
    );

  const child = require('node:child_process').spawn(node, [__filename, ...process.argv.slice(2)], {
    stdio: 'inherit',
  });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    // On Windows the console tells the child itself, and `kill` would end it with no chance to tidy up.
    process.on(signal, () => windows || child.kill(signal));
  }
  child.on('error', (error) => fail(`cannot start ${node}: ${error.message}`));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.exitCode = 128 + require('node:os').constants.signals[signal];
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

/** @param {string} message */
function fail(message) {
  console.error(`twinsift: ${message}`);
  process.exitCode = 2;
}
