/** Every test starts the engine's threads from the build, as users do. From source, each takes several times as long. */
import { join } from 'node:path';
import { vi } from 'vitest';
import { OUT } from '../../scripts/checkout.mjs';

vi.mock('../../electron/engine/system/entry.ts', async (original) => ({
  ...(await original<object>()),
  entryPath: (name) => join(OUT, 'main', `${name}.cjs`),
}));
