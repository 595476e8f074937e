// Preloaded into a forked Node, to give it the port that Electron gives a utility process.
const { isMainThread } = require('node:worker_threads');

if (isMainThread) {
  process.parentPort = {
    postMessage: (message) => process.send(message),
    on: (event, listener) => process.on(event, (data) => listener({ data })),
  };
}
