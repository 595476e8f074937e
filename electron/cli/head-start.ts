/** Imported first, so that a scan's worker threads start while the rest of the command is still loading. */
import { warmUp } from '../engine/system/worker-pool.ts';

if (process.argv.includes('scan')) warmUp();
