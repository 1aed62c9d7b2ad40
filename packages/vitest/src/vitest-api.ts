// The little of Vitest that we use, so that our types need none of Vitest's.

export interface Task {
  readonly type: 'test' | 'suite';
  readonly name: string;
  readonly file: Task;
  /** Missing at the top of a file. */
  readonly suite?: Task;
  readonly tasks?: readonly Task[];
  readonly concurrent?: boolean;
  readonly retry?: number | { readonly count?: number };
  readonly result?: { readonly state: string; readonly retryCount?: number };
}

export type Run = () => Promise<void>;
export type SuiteHook = (suite: Task) => unknown;
export type AroundSuiteHook = (runSuite: Run, suite: Task) => unknown;

export interface Hooks {
  beforeAll: SuiteHook[];
  afterAll: SuiteHook[];
  aroundAll: AroundSuiteHook[];
  afterEach: ((context: { task: Task }, suite: Task) => unknown)[];
  aroundEach: ((runTest: Run, context: { task: Task }) => unknown)[];
}

export interface MatcherState {
  readonly isNot?: boolean;
  readonly soft?: boolean;
  /** "resolves", "rejects" or "". */
  readonly promise?: string;
  /** Both are missing where the matcher is used as an asymmetric one. */
  readonly task?: Task;
  readonly assertion?: object;
}

export interface Vitest {
  aroundAll(hook: (runSuite: Run) => Promise<void>): void;
  readonly TestRunner: { getCurrentSuite(): { file: Task }; getSuiteHooks(suite: Task): Hooks };
  readonly expect: { extend(matchers: object): void };
  readonly chai: {
    use(plugin: unknown): unknown;
    readonly Assertion: { readonly prototype: Record<string, unknown> };
    readonly util: { flag(assertion: object, key: string, value?: unknown): unknown };
  };
}
