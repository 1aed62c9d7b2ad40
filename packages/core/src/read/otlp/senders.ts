import type { Numeric } from '../../records/types';

/** A series as one process reports it. */
interface Reported {
  /** Of its latest point. */
  readonly time: Numeric;
  sender?: Sender;
}

/** One process. Several may share a resource, so a process is known by the series that its exports continue. */
export class Sender {
  readonly #rolls = new Map<string, { time: Numeric; readonly members: Set<Reported> }>();

  /**
   * Takes the series of one cumulative metric as collected at `time`, and returns those that it no longer has. One
   * collection may be split over several requests, so it is judged only once the next has begun.
   */
  vanished<Run extends Reported>(metric: string, time: Numeric, present: readonly Run[]): Run[] {
    const roll = this.#rolls.get(metric) ?? { time, members: new Set() };
    this.#rolls.set(metric, roll);
    for (const run of present) roll.members.add(run);
    if (time <= roll.time) return [];
    const absent = [...roll.members].filter((run) => run.time < roll.time);
    for (const run of absent) roll.members.delete(run);
    roll.time = time;
    return absent.filter(({ sender }) => sender === this) as Run[];
  }
}
