import type { Telemetry } from '../subject/telemetry';

/** An encoding of OTLP/HTTP, as `OTEL_EXPORTER_OTLP_PROTOCOL` spells it. */
export type OtlpProtocol = 'http/protobuf' | 'http/json';

/** Options of `otel.receiver()`. */
export interface ReceiverOptions {
  /** The encoding that `env` asks for; by default `'http/protobuf'`. The receiver takes both in any case. */
  readonly protocol?: OtlpProtocol;
}

/** A request that the receiver refused. Nothing of it was kept. */
export interface RejectedRequest {
  /** The HTTP status of the answer. */
  readonly status: number;
  /** Empty where the request was no HTTP. */
  readonly method: string;
  /** Empty where the request was no HTTP. */
  readonly path: string;
  readonly reason: string;
}

/** An OTLP/HTTP receiver on a loopback port. What it receives joins `otel`. */
export interface Receiver extends AsyncDisposable {
  /** The base URL, such as `http://127.0.0.1:49152`, below which are `/v1/logs`, `/v1/metrics` and `/v1/traces`. */
  readonly url: string;
  /** Variables that point an SDK here, with short export delays. Spread them after `process.env`. */
  readonly env: Readonly<Record<string, string>>;
  /** The first 1,000 requests that were refused. */
  readonly rejected: readonly RejectedRequest[];
  /** Lets requests under way finish, for up to a second, and stops listening. May be called again. */
  close(): Promise<void>;
}

/** Options of `otel.spawn()`. */
export interface SpawnOptions extends ReceiverOptions {
  /** The child's working directory. */
  readonly cwd?: string | URL;
  /** Variables added to this process's own; `undefined` removes one. They may change any setting but an endpoint. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Where the child's logs come from: its OTLP exporter (the default), or the lines that it prints. */
  readonly logs?: 'otlp' | 'stdout' | 'stderr';
  /** Milliseconds that `stop()` gives the child to flush and exit before it is killed; by default 5,000. */
  readonly grace?: number;
}

/** How a child ended: with a code, or by a signal. */
export interface ChildExit {
  readonly code: number | null;
  /** Such as `'SIGTERM'`. */
  readonly signal: string | null;
}

/** A running service, and a subject that holds all that it has sent since it started. */
export interface Child extends Telemetry, AsyncDisposable {
  readonly pid: number;
  /** What the child has printed so far; at most its last 16 million characters. */
  readonly stdout: string;
  /** What the child has printed so far; at most its last 16 million characters. */
  readonly stderr: string;
  /** The child's requests that its receiver refused. */
  readonly rejected: readonly RejectedRequest[];
  /** Settles once the child has ended, and all that it sent and printed has been read. It never rejects. */
  readonly exited: Promise<ChildExit>;
  /**
   * Runs `check` again as telemetry and output arrive, until it passes. Throws its last failure after `timeout`
   * milliseconds (by default 10,000), or as soon as the child has ended.
   */
  waitFor<T>(check: () => T, options?: { readonly timeout?: number }): Promise<Awaited<T>>;
  /** Sends SIGTERM, and SIGKILL after the grace time. Settles like `exited`, and may be called again. */
  stop(): Promise<ChildExit>;
}
