import { join } from 'node:path';
import { defineConfig } from '@playwright/test';
import { OUT } from './scripts/checkout.mjs';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '**/*.spec.ts',
  outputDir: join(OUT, 'test-results'),
  // Windows on one display take the keyboard from each other.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: [['list'], ['./test/e2e/support/recap.ts']],
});
