// Preloaded into the real command and all its threads. Whenever a file of `photos` is opened, that folder
// has just been swapped for the one that SWAPPED_IN names, and it is swapped back right after.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const { openSync } = fs;
fs.openSync = (path, ...rest) =>
  openSync(
    typeof path === 'string' ? path.replace(/^.*[\\/]photos(?=[\\/])/, process.env.SWAPPED_IN) : path,
    ...rest,
  );
syncBuiltinESMExports();
