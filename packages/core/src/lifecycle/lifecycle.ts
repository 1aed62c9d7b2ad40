import { OtelExpectError } from '../records/error';
import { assertionError } from '../records/failure';
import { showText } from '../records/show';
import { reportLate, showTest } from '../report/expected';
import { currentFrame } from '../store/frame';
import { Slate } from '../store/slate';
import { store } from '../store/store';
import { startGuarding, takeDebts } from './guards';
import { Layer, type Settings, settingsOf } from './settings';
import { type LateProblem, Step, type Wiring, withoutOurFrames } from './step';

export type { Step };

/** A test or a suite-level hook, as a runner describes it. */
export interface Runnable {
  readonly title: string;
  /** The enclosing suites, outermost first. Any object that stays the same for a suite will do. */
  readonly suites: readonly object[];
  /** Other tests may run beside it. */
  readonly concurrent?: boolean;
  /** The running test that this one is a subtest of. `suites` are then those inside it. */
  readonly parent?: Step | undefined;
}

const processLayer = new Layer();
const suiteLayers = new WeakMap<object, Layer>();
const steps = new Map<Slate, Step>();
const cleanups = new Set<() => unknown>();
let lateProblems: LateProblem[] = [];
let wiring: Wiring | undefined;

export function wire(parts: Wiring): void {
  wiring = parts;
}

function wired(): Wiring {
  if (wiring === undefined) throw new OtelExpectError('the lifecycle was used before it was wired');
  return wiring;
}

const currentLayers = (): readonly Layer[] => steps.get(store.current())?.layers ?? [processLayer];

export const currentSettings = (): Settings => settingsOf(currentLayers());

/** Brings the capture in line with the layers in force. */
export function applySettings(): void {
  const layers = currentLayers();
  wired().apply(layers, settingsOf(layers));
}

/** Lasts for the running test, for the suite whose hook is running, or else for the process. */
export function addSettings(settings: Settings): void {
  const { slate } = currentFrame();
  // The rest of a test that timed out must not change the rules of the one that runs now.
  if (!(slate?.ended && slate.failed)) currentLayers().at(-1)?.add(settings);
}

function finish(step: Step, hasFailed: boolean): void {
  const problem = step.finish(hasFailed);
  if (problem) lateProblems.push(problem);
}

/** Reports what was logged while nothing ran: at load, or by a timer between two tests. */
function finishBetween(layers: readonly Layer[]): void {
  const { whole } = store.current();
  if (steps.size > 0 || whole.emissions.length === 0) return;
  finish(new Step(store.takeBetween(), layers, () => 'no test or hook', wired()), false);
}

function layersOf({ suites, parent }: Runnable): Layer[] {
  for (const suite of suites) if (!suiteLayers.has(suite)) suiteLayers.set(suite, new Layer());
  return [...(parent?.layers ?? [processLayer]), ...suites.map((suite) => suiteLayers.get(suite) as Layer)];
}

/** The suites of the step that ended last. What they allow also holds for the moment after it. */
let lastSuites: readonly Layer[] = [processLayer];

function begin(slate: Slate, suites: readonly Layer[], own: readonly Layer[], where: () => string): Step {
  startGuarding();
  finishBetween(lastSuites);
  if (slate.parent === undefined) lastSuites = suites;
  const step = new Step(slate, [...suites, ...own], where, wired());
  steps.set(slate, step);
  store.begin(slate);
  wired().apply(step.layers, settingsOf(step.layers));
  return step;
}

/** Call before the test's first per-test hook. */
export function beginTest(test: Runnable): Step {
  const { title, concurrent, parent } = test;
  return begin(new Slate(title, concurrent, parent?.slate), layersOf(test), [new Layer()], () => showTest(title));
}

/** Call before a hook that runs once for its suite. No test sees what it emits. */
export function beginHook(hook: Runnable): Step {
  return begin(new Slate(undefined, hook.concurrent), layersOf(hook), [], () => showText(hook.title));
}

/** Call after the hook, or after the test's last per-test hook. A failed step prints its timeline. */
export function endStep(step: Step, hasFailed: boolean): void {
  if (!steps.has(step.slate)) return;
  finish(step, hasFailed);
  steps.delete(step.slate);
  store.end(step.slate);
  // The suite's own providers stay in place between its tests.
  const layers = steps.get(store.current())?.layers ?? lastSuites;
  wired().apply(layers, settingsOf(layers));
}

/** Registers work for the end of the run, such as stopping a child. Returns the function that withdraws it. */
export function atRunEnd(cleanup: () => unknown): () => void {
  cleanups.add(cleanup);
  return () => void cleanups.delete(cleanup);
}

/** Call after the last hook of a run or a file. Rejects with whatever went wrong outside the tests themselves. */
export async function endRun(): Promise<void> {
  for (const step of steps.values()) endStep(step, false);
  const pending = [...cleanups].map(async (cleanup) => cleanup());
  cleanups.clear();
  if (pending.length > 0) await Promise.allSettled(pending);
  finishBetween(lastSuites);
  lastSuites = [processLayer];
  applySettings();
  const problems = [
    ...lateProblems,
    ...takeDebts().map(({ message }) => ({ where: 'a hook or leftover work', message })),
  ];
  lateProblems = [];
  if (problems.length > 0) throw withoutOurFrames(assertionError(reportLate(problems)));
}
