// The little of jest-circus that we use: the events that it also gives to a test environment's `handleTestEvent`.

export const EVENT_HANDLERS: unique symbol = Symbol.for('EVENT_HANDLERS');
export const RETRY_TIMES: unique symbol = Symbol.for('RETRY_TIMES');

export interface Block {
  readonly name: string;
  readonly parent?: Block;
}

export interface Test extends Block {
  readonly parent: Block;
  readonly concurrent: boolean;
  /** Marked with `test.failing`. */
  readonly failing: boolean;
  readonly invocations: number;
  readonly errors: unknown[];
  /** Its stack is that of the test's declaration. */
  readonly asyncError: Error;
}

export interface Hook {
  readonly type: 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';
  readonly parent: Block;
}

export type Event =
  | { readonly name: 'test_started' | 'test_fn_success' | 'test_fn_failure' | 'test_done'; readonly test: Test }
  | { readonly name: 'hook_start' | 'hook_success' | 'hook_failure'; readonly hook: Hook }
  | { readonly name: 'run_start' | 'run_finish' };

export interface State {
  /** Each fails the test file. */
  readonly unhandledErrors: unknown[];
}

export type Handler = (event: Event, state: State) => void | Promise<void>;
