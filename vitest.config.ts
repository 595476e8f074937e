import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { LeftOutReporter } from './test/support/left-out-reporter.ts';
import { LongestFirst } from './test/support/longest-first.ts';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    reporters: [new LeftOutReporter(), 'default'],
    setupFiles: [
      'test/support/built-threads.ts',
      'test/support/unmet-needs.ts',
      'test/support/slow-under-wine.ts',
      'test/support/sharp-loaders.ts',
    ],
    sequence: { sequencer: LongestFirst },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests start the source in many processes and threads. Each would strip its types anew.
    env: { NODE_COMPILE_CACHE: fileURLToPath(new URL('node_modules/.cache/compiled', import.meta.url)) },
  },
});
