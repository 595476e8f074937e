/** Every test starts the engine's threads from the build, as users do. From source, each takes several times as long. */
import { join } from 'node:path';
import { vi } from 'vitest';
import { UserError } from '../../electron/engine/base/errors.ts';
import { OUT } from '../../scripts/checkout.mjs';
import { word } from '../../shared/messages/word.ts';

vi.mock('../../electron/engine/system/entry.ts', async (original) => ({
  ...(await original<object>()),
  entryPath: (name) => join(OUT, 'main', `${name}.cjs`),
}));

// So that a test can expect an error in the words that a front end would show.
Object.defineProperty(UserError.prototype, 'message', {
  configurable: true,
  get() {
    return word(this.reason);
  },
});
