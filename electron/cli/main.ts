import { warmUp, warmUpCleaning } from '../engine/api.ts';

// Worker threads start while the rest of the command is still loading.
if (process.argv.includes('scan')) warmUp();
else if (process.argv.includes('clean')) warmUpCleaning();
void import('./program.ts');
