import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { loadSharp } from '../../../../electron/engine/formats/decode/open-picture.ts';
import { serve } from '../../../../electron/engine/system/process-pool.ts';

serve({
  pid: async () => process.pid,
  isWebAssembly: async () => 'emscripten' in loadSharp().versions,
  crash: async () => (isMainThread ? process.kill(process.pid, 'SIGKILL') : process.exit(1)),
  async hang(marker?: string) {
    if (marker) writeFileSync(marker, String(process.pid));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },
});
