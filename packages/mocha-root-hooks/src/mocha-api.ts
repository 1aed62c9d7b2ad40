// The little of Mocha that the hooks use, so that our types need none of Mocha's.

export type Done = (error?: unknown) => void;

/** A test or a hook. */
export interface MochaRunnable {
  readonly title: string;
  readonly parent?: MochaSuite;
  readonly pending?: boolean;
  readonly ctx?: { currentTest?: MochaRunnable };
  run(done: Done): unknown;
  fullTitle(): string;
  retries(): number;
  currentRetry(): number;
}

export interface MochaSuite {
  readonly parent?: MochaSuite;
  readonly suites: readonly MochaSuite[];
  getHooks(name: 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll'): MochaRunnable[];
  afterEach(title: string, fn: () => void): unknown;
  afterAll(title: string, fn: () => unknown): unknown;
}
