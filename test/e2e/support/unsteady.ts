/**
 * Makes the app answer and draw late at random, as on a busy machine but far more often, so that a race
 * shows in a few runs. Each kind of event keeps its order.
 */
import type { ElectronApplication, Page } from '@playwright/test';

/** Gives a function that runs its callbacks in order, one in three of them late. It is sent as text. */
function lateQueue(mostMs: number, wait: typeof setTimeout): (run: () => void) => void {
  let turn = Promise.resolve();
  return (run) => {
    const due = performance.now() + (Math.random() < 1 / 3 ? Math.random() * mostMs : 0);
    turn = turn.then(
      () =>
        new Promise((done) =>
          wait(() => {
            done();
            run();
          }, due - performance.now()),
        ),
    );
  };
}

/** Runs in the main process. Of its emitters, only the engine's process has both a `pid` and a `postMessage`. */
function delayEngine(newQueue: typeof lateQueue, mostMs: number): void {
  const { prototype } = process.getBuiltinModule('node:events');
  const { emit } = prototype;
  const late = newQueue(mostMs, setTimeout);
  prototype.emit = function (name, ...details) {
    const fromEngine = ['message', 'exit'].includes(name) && 'pid' in this && 'postMessage' in this;
    if (!fromEngine) return emit.call(this, name, ...details);
    late(() => emit.call(this, name, ...details));
    return true;
  };
}

/** Runs in the page. React schedules its renders and effects through a message port. */
function delayPage(newQueue: typeof lateQueue, mostMs: number): void {
  const { setTimeout, clearTimeout } = window;
  const [render, measure, timer] = [1, 2, 3].map(() => newQueue(mostMs, setTimeout));

  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (...details) {
    render(() => postMessage.apply(this, details));
  };

  window.ResizeObserver = class extends ResizeObserver {
    #ended = false;
    constructor(callback) {
      super((...details) => measure(() => this.#ended || callback(...details)));
    }
    disconnect() {
      this.#ended = true;
      super.disconnect();
    }
  };

  const pending = new Set();
  window.setTimeout = (callback, ms, ...details) => {
    // axe sets hundreds of timers, one after the other.
    if (window.axe?._running) return setTimeout(callback, ms, ...details);
    const id = setTimeout(() => timer(() => pending.delete(id) && callback(...details)), ms);
    pending.add(id);
    return id;
  };
  window.clearTimeout = (id) => {
    pending.delete(id);
    clearTimeout(id);
  };
}

export async function makeUnsteady(electron: ElectronApplication, page: Page, mostMs: number): Promise<void> {
  const callOf = (delay: typeof delayPage) => `(${delay})(${lateQueue}, ${mostMs})`;
  await electron.evaluate(callOf(delayEngine));
  await page.addInitScript(callOf(delayPage));
  await page.evaluate(callOf(delayPage));
}
