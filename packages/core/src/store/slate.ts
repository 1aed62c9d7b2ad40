import { Journal } from './journal';

/** The stretch of a run that has telemetry of its own: a test with its per-test hooks, or one suite-level hook. */
export class Slate {
  /** Everything, for the checks that a `reset()` must not get around. */
  whole = new Journal();
  /** What `otel` shows. */
  visible = this.whole;
  ended = false;
  /** Its function failed or timed out, and may still be running. */
  failed = false;
  readonly #cleanups: (() => void)[] = [];

  constructor(
    /** A test's title; a hook has none. */
    readonly title?: string,
    /** Other tests run beside this one, so what its own async work emits is its alone. */
    readonly concurrent = false,
    /** The test that this one is a subtest of, which holds its telemetry too. */
    readonly parent?: Slate,
  ) {}

  /** Itself, and the running tests that enclose it. */
  lineage(): Slate[] {
    return this.parent && !this.parent.ended ? [...this.parent.lineage(), this] : [this];
  }

  reset(): void {
    this.visible = new Journal();
  }

  atEnd(cleanup: () => void): void {
    this.#cleanups.push(cleanup);
  }

  end(): void {
    this.ended = true;
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
    // Timers and sockets keep their slate alive, and must not keep its records.
    this.whole = this.visible = new Journal();
  }
}
