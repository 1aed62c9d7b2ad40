import { untraced } from '../capture/untraced';
import { mustAwait } from '../lifecycle/guards';
import { atRunEnd } from '../lifecycle/lifecycle';
import { OtelExpectError } from '../records/error';
import { placeAt, type Site, siteOf } from '../records/site';
import type { Child, Receiver, ReceiverOptions, SpawnOptions } from '../remote/types';

export type {
  Child,
  ChildExit,
  OtlpProtocol,
  Receiver,
  ReceiverOptions,
  RejectedRequest,
  SpawnOptions,
} from '../remote/types';

const runner = { atRunEnd, mustAwait };

function launch<T>(name: string, site: Site, start: () => Promise<T>): Promise<T> {
  const placed = (error: unknown) => Promise.reject(error instanceof OtelExpectError ? placeAt(error, site) : error);
  return mustAwait(name, () => untraced(start).catch(placed), site);
}

/**
 * Starts an OTLP/HTTP receiver on a free loopback port, for JSON and protobuf, gzipped or not. What arrives joins
 * `otel`. A refused request is listed in `rejected` and in failures, and fails no test by itself.
 *
 * @example
 * const receiver = await otel.receiver();
 * await promisify(execFile)('./job', { env: { ...process.env, ...receiver.env } });
 * expect(otel).to.have.logged('job done');
 */
export function receiver(options?: ReceiverOptions): Promise<Receiver> {
  const { startReceiver } = require('../remote/receiver') as typeof import('../remote/receiver');
  return launch('otel.receiver()', siteOf(receiver), () => startReceiver(options, runner));
}

/**
 * Starts a service in any language, pointed at a receiver of its own with short export delays. The child is a subject,
 * and its records join `otel`. No shell is used, and the child does not outlive the run.
 *
 * @example
 * const service = await otel.spawn('python3', ['service.py']);
 * await service.waitFor(() => expect(service).to.have.logged('listening'));
 * await service.stop();
 */
export function spawn(command: string, args: readonly string[] = [], options?: SpawnOptions): Promise<Child> {
  const { startChild } = require('../remote/child') as typeof import('../remote/child');
  return launch('otel.spawn()', siteOf(spawn), () => startChild(command, args, options, runner));
}
