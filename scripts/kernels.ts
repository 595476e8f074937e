/** Compiles `kernels/`, which is AssemblyScript, to WebAssembly. */
import { ROOT } from './checkout.mjs';

const FLAGS = [
  ...['-O3', '--enable', 'simd', '--noAssert', '--uncheckedBehavior', 'always'],
  // The kernels take their own memory, and use nothing of the language's library.
  ...['--runtime', 'stub', '--use', 'abort='],
  // A warning that JavaScript cannot pass vectors, given for functions that only other kernels call.
  ...['--disableWarning', '112'],
];

export async function compileKernels(to: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const { error, stderr } = await main(['kernels/index.ts', '--baseDir', ROOT, '--outFile', to, ...FLAGS]);
  if (error) throw new Error(`The kernels did not compile:\n${String(stderr)}`);
}
