import { warmUp } from '../engine/api.ts';

// A scan's worker threads start while the rest of the command is still loading.
if (process.argv.includes('scan')) warmUp();
void import('./program.ts');
