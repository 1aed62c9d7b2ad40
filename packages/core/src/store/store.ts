import type { Records } from '../records/holdings';
import { notes } from '../records/notes';
import type { Emission, Signal, SpanRecord } from '../records/types';
import { currentFrame, type Frame } from './frame';
import { Journal } from './journal';
import { Slate } from './slate';
import { weigh } from './weight';

/** Routes what is emitted to the journals that should hold it, and tells those who wait. */
class Store {
  /** Takes what is emitted while no test or hook runs. */
  #between = new Slate();
  #running: Slate[] = [];
  readonly #windows = new Set<Journal>();
  readonly #greeters = new Set<() => void>();
  readonly #listeners = new Set<() => void>();

  /** The slate that `otel` shows to the calling code. */
  current(): Slate {
    const own = currentFrame().slate;
    return own?.concurrent && !own.ended ? own : (this.#running.at(-1) ?? this.#between);
  }

  begin(slate: Slate): void {
    this.#running.push(slate);
    this.#greet();
  }

  /** Starts `otel` afresh within the running test. */
  reset(): void {
    this.current().reset();
    this.#greet();
  }

  /** Calls `greeter` whenever `otel` has started afresh. Returns the function that ends this. */
  onFreshStart(greeter: () => void): () => void {
    this.#greeters.add(greeter);
    return () => void this.#greeters.delete(greeter);
  }

  end(slate: Slate): void {
    this.#running = this.#running.filter((other) => other !== slate);
    slate.end();
  }

  /** Hands over what was emitted outside every test and hook, and starts that slate afresh. */
  takeBetween(): Slate {
    const taken = this.#between;
    this.#between = new Slate();
    return taken;
  }

  /** Returns a getter for a value that is made anew for each test, and after `otel.reset()`. */
  perTest<T>(create: () => T): () => T {
    const values = new WeakMap<Journal, T>();
    return () => {
      const { visible } = this.current();
      if (!values.has(visible)) values.set(visible, create());
      return values.get(visible) as T;
    };
  }

  /** A journal that takes everything emitted until `close` is called. */
  openWindow(): { journal: Journal; close: () => void } {
    const journal = new Journal();
    this.#windows.add(journal);
    return { journal, close: () => void this.#windows.delete(journal) };
  }

  /** `frame` is that of the work which emitted it. */
  append(emission: Emission, frame: Frame = currentFrame(), own?: Journal): void {
    const { slate } = frame;
    if (slate?.ended && slate.title !== undefined) notes.add(emission, { origin: slate.title });
    const bytes = weigh(emission);
    for (const journal of this.#journals(frame, own)) journal.add(emission, bytes);
    this.notify();
  }

  /** Takes records from another process. Its metrics are changes since its last report. */
  report({ logs = [], spans = [], metrics = [] }: Records, own?: Journal): void {
    for (const list of [logs, spans]) for (const record of list) this.append(record, {}, own);
    for (const journal of this.#journals({}, own)) for (const change of metrics) journal.addChange(change);
    this.notify();
  }

  /** Lists a span as open. The returned function ends it, with its record if it was sampled. */
  openSpan(read: () => SpanRecord): (record?: SpanRecord) => void {
    // The frame of the start: a span often ends in an event handler that has lost its request's context.
    const frame = currentFrame();
    const journals = this.#journals(frame);
    for (const journal of journals) journal.addOpenSpan(read);
    return (record) => {
      for (const journal of journals) journal.openSpans.delete(read);
      if (record) this.append(record, frame);
    };
  }

  diagnose(text: string): void {
    for (const journal of this.#journals(currentFrame())) journal.addMessage('diagnostics', text);
  }

  remark(text: string, own?: Journal): void {
    for (const journal of this.#journals({}, own)) journal.addMessage('remarks', text);
  }

  /** Records that some of a signal never reached us, which makes assertions on it an error. */
  lose(signal: Signal, reason: string): void {
    for (const journal of this.#journals(currentFrame())) journal.losses[signal] ??= reason;
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  notify(): void {
    if (this.#listeners.size > 0) for (const listener of this.#listeners) listener();
  }

  #greet(): void {
    for (const greeter of this.#greeters) greeter();
  }

  #journals({ slate, scopes }: Frame, own?: Journal): Journal[] {
    const journals: Journal[] = [];
    const alone = slate?.concurrent && !slate.ended;
    const slates = alone ? slate.lineage() : this.#running.length > 0 ? this.#running : [this.#between];
    for (const { whole, visible } of slates) {
      journals.push(whole);
      if (visible !== whole) journals.push(visible);
    }
    if (this.#windows.size > 0) journals.push(...this.#windows);
    if (scopes) journals.push(...scopes);
    if (own) journals.push(own);
    return journals;
  }
}

export const store = new Store();
