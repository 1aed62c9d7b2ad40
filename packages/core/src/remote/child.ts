import { OtelExpectError } from '../records/error';
import { placeAt, type Site, siteOf } from '../records/site';
import { makeSubject } from '../subject/telemetry';
import { type WaitOptions, waitFor } from '../wait/wait-for';
import { ChildState } from './child-state';
import { childEnv } from './env';
import { ProcessTree } from './process';
import type { Runner } from './runner';
import { listen } from './server';
import { planSpawn } from './spawn-options';
import type { Child, ChildExit } from './types';

/** Longer than for this process, because the first wait includes the child's start-up. */
const DEFAULT_TIMEOUT = 10_000;
/** Milliseconds for an async check's last run, once the child has ended. */
const LAST_CHANCE = 100;

async function waitOn<T>(
  state: ChildState,
  check: () => T,
  options: WaitOptions | undefined,
  site: Site,
): Promise<Awaited<T>> {
  const ended = new Error('the child has ended');
  try {
    return await waitFor(check, options, {
      defaultTimeout: DEFAULT_TIMEOUT,
      hopeless: () => state.exit && ended,
      site,
    });
  } catch (error) {
    if (error !== ended) throw error;
  }
  // The failed attempt may have begun before the last records came, and its failure was not put into words.
  try {
    return await waitFor(check, { timeout: LAST_CHANCE }, { site });
  } catch (failure) {
    throw failure instanceof OtelExpectError ? failure : placeAt(state.obituary(failure), site);
  }
}

export async function startChild(command: unknown, args: unknown, options: unknown, runner: Runner): Promise<Child> {
  const plan = planSpawn(command, args, options);
  const state = new ChildState(plan);
  const server = await listen(state.intake);
  const route = { url: server.url, protocol: plan.protocol, printsLogs: plan.logs !== 'otlp' };
  const tree = await ProcessTree.start({ ...plan, env: childEnv(route, plan.env, process.env) }, (stdout, stderr) => {
    state.read('stdout', stdout);
    state.read('stderr', stderr);
  }).catch(async (error: unknown) => {
    await server.close();
    throw error;
  });

  const withdraw = runner.atRunEnd(() => {
    tree.kill();
    return exited;
  });
  const exited = tree.ended.then(async (exit) => {
    await server.close();
    withdraw();
    state.finish(exit, tree.stopped);
    return exit;
  });
  const stop = (): Promise<ChildExit> => {
    tree.stop();
    return exited;
  };
  const child: Child = makeSubject(
    {
      pid: tree.pid,
      rejected: state.intake.rejected,
      get stdout() {
        return state.output.stdout.text;
      },
      get stderr() {
        return state.output.stderr.text;
      },
      get exited() {
        tree.hold();
        return exited;
      },
      waitFor<T>(check: () => T, waitOptions?: WaitOptions) {
        const site = siteOf(child.waitFor);
        return runner.mustAwait('waitFor', () => waitOn(state, check, waitOptions, site), site);
      },
      stop: () => runner.mustAwait('stop()', stop, siteOf(child.stop)),
      [Symbol.asyncDispose]: async () => void (await stop()),
      [Symbol.for('nodejs.util.inspect.custom')]: () => String(child),
    },
    state.holdings(),
  );
  return child;
}
