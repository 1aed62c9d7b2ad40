import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { messageOf, OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { LIMITS } from '../records/limits';
import { clip, quote } from '../records/show';
import { Journal } from '../store/journal';
import { store } from '../store/store';
import { reportedHoldings } from '../subject/reported';
import { Intake } from './intake';
import { Output } from './output';
import { printedLogs } from './printed-logs';
import type { SpawnPlan } from './spawn-options';
import type { ChildExit } from './types';

function nameOf({ command, args }: SpawnPlan): string {
  return `child ${quote(clip([basename(command), ...args].join(' '), 100))}`;
}

function howItEnded({ code, signal }: ChildExit): string {
  return signal === null ? `exited with code ${code}` : `was ended by ${signal}`;
}

/** All that is known of one child: what it sent, what it printed and how it ended. */
export class ChildState {
  readonly journal = new Journal();
  readonly intake = new Intake(this.journal);
  readonly output = { stdout: new Output(), stderr: new Output() };
  exit: ChildExit | undefined;
  readonly #name: string;
  readonly #logs: SpawnPlan['logs'];
  readonly #printed: ReturnType<typeof printedLogs>;

  constructor(plan: SpawnPlan) {
    this.#name = nameOf(plan);
    this.#logs = plan.logs;
    this.#printed = printedLogs(`${plan.logs} of the ${this.#name}`, this.journal);
  }

  read(name: 'stdout' | 'stderr', stream: Readable): void {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      this.output[name].add(chunk);
      if (name === this.#logs) this.#printed.push(chunk);
      store.notify();
    });
  }

  finish(exit: ChildExit, stopped: boolean): void {
    this.#printed.end();
    this.intake.close();
    this.exit = exit;
    const remark = this.#troubleWith(exit, stopped);
    if (remark !== undefined) store.remark(`the ${this.#name} ${howItEnded(exit)}${remark}`, this.journal);
    store.notify();
  }

  /** The error for a wait that outlasted the child. */
  obituary(failure: unknown): Error {
    const lines = this.output.stderr.tail().map((line) => `\n    ${line}`);
    const stderr = lines.length === 0 ? ', and wrote nothing to stderr' : `; its stderr ends:${lines.join('')}`;
    const ending = `the ${this.#name} ${howItEnded(this.exit as ChildExit)} before the check passed${stderr}\n\nThe check: `;
    const room = LIMITS.messageBytes - Buffer.byteLength(ending);
    let check = messageOf(failure);
    for (let width = room; Buffer.byteLength(check) > room; width >>= 1) check = clip(check, width);
    return new OtelExpectError(ending + check);
  }

  holdings(): Holdings {
    const reported = reportedHoldings(this.journal);
    const { streams } = this.intake;
    return {
      ...reported,
      // The journal has only the changes, from which a cumulative histogram's min and max do not follow.
      metrics: (wanted) => streams.whole(wanted),
      instruments: () => streams.whole(),
      causes: (signal) => this.#causes(signal === 'logs' && this.#logs !== 'otlp'),
    };
  }

  #troubleWith({ code, signal }: ChildExit, stopped: boolean): string | undefined {
    if (code === 0) return undefined;
    if (stopped && signal !== null) return ', so it may not have flushed; it should shut its SDK down on SIGTERM';
    const gist = this.output.stderr.gist();
    return gist && `; its stderr says: ${gist}`;
  }

  #causes(printed: boolean): string[] {
    const causes: string[] = [];
    if (this.exit === undefined)
      causes.push('the child is still running, and may not have exported yet; see its waitFor() and stop()');
    if (printed) causes.push(`the child logs to another stream than ${this.#logs}, or buffers its output`);
    else if (this.intake.accepted > 0) causes.push('the child exports other signals, and has no exporter for this one');
    else causes.push('the child has sent nothing: it needs an OTLP/HTTP exporter that reads the OTEL_* variables');
    const gist = this.exit === undefined ? this.output.stderr.gist() : '';
    return gist ? [...causes, `its stderr may say why: ${gist}`] : causes;
  }
}
