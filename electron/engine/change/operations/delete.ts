/** Delete: the file is set aside under a temporary name, and unlinked once its keeper is confirmed. */
import { readAttributes } from '../../system/attributes.ts';
import { discard } from '../disk.ts';
import { lostAttributes, warnOfLostAttributes } from '../step.ts';
import type { RemovalOperation } from './operation.ts';
import { besideFile, recoverRemoval, restore, setAside, takeBack, verifyRemoval } from './removal.ts';

export const deletion: RemovalOperation = {
  keepsFile: false,
  keepsPath: false,
  checker: () => (step) => {
    const attributes = readAttributes(step.path);
    if (lostAttributes(attributes).length > 0)
      warnOfLostAttributes(step, attributes, readAttributes(step.keeper));
  },
  destinations: () => besideFile,
  verify: (removal) => verifyRemoval(removal, { isFinal: true }),
  apply: setAside,
  takeBack,
  commit: ({ aside }) => discard(aside),
  recover: (entry, journal) => recoverRemoval(deletion, entry, journal),
  undo: restore,
};
