import { AsyncLocalStorage } from 'node:async_hooks';
import type { Journal } from './journal';
import type { Slate } from './slate';

/** One run of a `waitFor` or `holdsFor` check. */
export interface Attempt {
  /** Takes back what the attempt did to cursors and guards, should it fail. */
  readonly undo: (() => void)[];
  /** Nobody will read this attempt's failure, so it need not be worded. */
  readonly quiet: boolean;
}

/** What follows a piece of work through its async descendants. */
export interface Frame {
  /** The test or hook in which the work began. */
  readonly slate?: Slate;
  /** The journals of the enclosing `isolate` calls. */
  readonly scopes?: readonly Journal[];
  readonly attempt?: Attempt;
}

const storage = new AsyncLocalStorage<Frame>();
const NO_FRAME: Frame = {};

export const currentFrame = (): Frame => storage.getStore() ?? NO_FRAME;

export const runInFrame = <T>(frame: Frame, fn: () => T): T => storage.run(frame, fn);

/** For the rest of the running callback, where there is no function to wrap. */
export const enterFrame = (frame: Frame): void => storage.enterWith(frame);

/** Registers how to take back an effect, if a failing attempt caused it. */
export function onFailedAttempt(undo: () => void): void {
  currentFrame().attempt?.undo.push(undo);
}
