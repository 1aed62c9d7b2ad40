import { realClock } from '../records/clock';
import { store } from '../store/store';

/** Rest for this many times as long as a check took, so that checking costs a fixed share however much has arrived. */
const REST_FACTOR = 4;
const POLL_MS = 10;

export const EXPIRED = Symbol('expired');

/** The clock of one wait. It wakes when telemetry arrives, and holds no timer once it is closed. */
export class Watcher {
  expired = false;
  /** Its test has ended, so nobody is listening. */
  abandoned = false;
  #arrived = false;
  #wake: (() => void) | undefined;
  #onExpiry: (() => void) | undefined;
  readonly #timers = new Set<NodeJS.Timeout>();
  readonly #unsubscribe = store.subscribe(() => {
    this.#arrived = true;
    this.#wake?.();
  });

  constructor(milliseconds: number) {
    const deadline = realClock.now() + milliseconds;
    // A timer may fire a little early by this clock.
    const expireAtDeadline = (): void => {
      const left = deadline - realClock.now();
      if (left > 0) this.#after(left, expireAtDeadline);
      else this.#expire();
    };
    this.#after(milliseconds, expireAtDeadline);
    const slate = store.current();
    if (slate.title === undefined) return;
    slate.atEnd(() => {
      this.abandoned = true;
      this.close();
    });
  }

  /** The work's result, or `EXPIRED` if the time runs out first. */
  within<T>(work: PromiseLike<T>): Promise<T | typeof EXPIRED> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject);
      // Past the deadline, the last attempt still gets a moment.
      if (this.expired) this.#after(POLL_MS * 10, () => resolve(EXPIRED));
      else this.#onExpiry = () => resolve(EXPIRED);
    });
  }

  /** Resolves when another attempt is worth making. `busy` is how long the last one held the thread. */
  async next(busy: number, poll: boolean): Promise<void> {
    const restUntil = realClock.now() + busy * REST_FACTOR;
    if (!this.#arrived) await this.#sleep(poll ? POLL_MS : undefined, true);
    const rest = restUntil - realClock.now();
    // At least to the end of this turn of the event loop, so that a burst wakes us once.
    await (rest >= 1 ? this.#sleep(rest, false) : new Promise((resolve) => realClock.setImmediate(resolve)));
    this.#arrived = false;
  }

  close(): void {
    this.#unsubscribe();
    for (const timer of this.#timers) realClock.clearTimeout(timer);
  }

  #sleep(milliseconds: number | undefined, wakeOnArrival: boolean): Promise<void> {
    return new Promise((resolve) => {
      if (this.expired) return resolve();
      const wake = (): void => {
        if (timer) this.#cancel(timer);
        this.#wake = undefined;
        resolve();
      };
      const timer = milliseconds === undefined ? undefined : this.#after(milliseconds, wake);
      this.#onExpiry = wake;
      if (wakeOnArrival) this.#wake = wake;
    });
  }

  #expire(): void {
    this.expired = true;
    this.#onExpiry?.();
  }

  #after(milliseconds: number, callback: () => void): NodeJS.Timeout | undefined {
    if (this.abandoned) return undefined;
    const timer = realClock.setTimeout(callback, milliseconds);
    this.#timers.add(timer);
    return timer;
  }

  #cancel(timer: NodeJS.Timeout): void {
    realClock.clearTimeout(timer);
    this.#timers.delete(timer);
  }
}
