import { join } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { ENTRIES } from './electron/engine/system/entry.ts';
import { recordBundles } from './scripts/package/bundle-contents.ts';

// `scripts/build.ts` runs this with the checkout as the working folder, and names the output folder.
const root = process.cwd();
const out = process.env.TWINSIFT_OUT || 'out';

const bundles = {
  index: 'electron/main/index.ts',
  engine: 'electron/main/engine/engine-process.ts',
  cli: 'electron/cli/main.ts',
  ...ENTRIES,
};

// CommonJS starts faster than ES modules, and a sandboxed preload can be nothing else. Chunks lie
// beside the entries so that `entryPath` finds a worker from any of them.
const output = { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' } as const;

// Node reads ASCII fastest, and no comment needs reading.
const lean = { charset: 'ascii', comments: { legal: true, annotation: false, jsdoc: false } } as const;

// Left alone, the bundler cuts what a scan loads into 35 files, and each takes a thread half a millisecond.
// Each of these chunks takes the named modules and all that they import, unless an earlier one has it.
const groups = Object.entries({
  pool: /system[\\/]worker-pool\.ts$/,
  command: /(shared[\\/](clean|progress|scan)|base[\\/](control|data-dir|paths))\.ts$/,
  listing: /files[\\/]list-folders\.ts$/,
  reading: /(files[\\/](file|hash)-table|system[\\/]read)\.ts$/,
  hashing: /exact[\\/](hash-batch|compare-lists)\.ts$/,
  database: /store[\\/]checkpoint\.ts$/,
  scan: /(jobs[\\/]scan[\\/]scan|store[\\/]library|scans[\\/]results)\.ts$/,
}).map(([name, test], index, all) => ({ name, test, priority: all.length - index }));

// The targets are those of Electron 33, the oldest that the app runs on.
export default defineConfig({
  main: {
    plugins: [recordBundles(out, 'main')],
    build: {
      target: 'node20.18',
      outDir: join(out, 'main'),
      // Only the packages under `dependencies` stay outside the bundles: see docs/dependencies.md.
      rolldownOptions: { input: bundles, output: { ...output, ...lean, codeSplitting: { groups } } },
    },
  },
  preload: {
    plugins: [recordBundles(out, 'preload')],
    build: {
      target: 'node20.18',
      outDir: join(out, 'preload'),
      rolldownOptions: { input: { index: 'electron/preload/index.ts' }, output },
    },
  },
  renderer: {
    root: join(root, 'renderer'),
    plugins: [react(), recordBundles(out, 'renderer')],
    // Radix's dialogs and menus add a <style>, and look under this name for the nonce that allows it.
    define: { __webpack_nonce__: 'document.documentElement.nonce' },
    build: {
      target: 'chrome130',
      outDir: join(out, 'renderer'),
      emptyOutDir: true,
      minify: true,
      assetsInlineLimit: 0,
      cssCodeSplit: false,
      rolldownOptions: { input: join(root, 'renderer/index.html') },
    },
  },
});
