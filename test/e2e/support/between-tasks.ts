import type { ElectronApplication } from '@playwright/test';

/**
 * Makes `electron.evaluate` wait for a task of its own. Node's inspector runs it in the middle of whatever
 * the main process is doing, and V8 may collect the answer before that work ends and lets it be sent.
 */
export function evaluateBetweenTasks(electron: ElectronApplication): void {
  const evaluate = electron.evaluate.bind(electron);
  electron.evaluate = (work, argument) =>
    evaluate(
      async (modules, [source, argument]) => {
        await new Promise((resolve) => setTimeout(resolve));
        const value = globalThis.eval(`(${source})`);
        return typeof value === 'function' ? value(modules, argument) : value;
      },
      [String(work), argument],
    );
}
