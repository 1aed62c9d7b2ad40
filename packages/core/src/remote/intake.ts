import type { Batch } from '../read/otlp/batch';
import { MetricStreams } from '../read/otlp/streams';
import { showText } from '../records/show';
import type { Journal } from '../store/journal';
import { store } from '../store/store';
import type { Listener } from './server';
import type { RejectedRequest } from './types';

const MOST_REJECTED = 1000;

/** Takes what one receiver gets into the running test, and into `own` where a child keeps a journal. */
export class Intake implements Listener {
  readonly streams = new MetricStreams();
  readonly rejected: RejectedRequest[] = [];
  accepted = 0;
  readonly #own: Journal | undefined;
  readonly #remarks = store.perTest(() => new Set<string>());
  // A delta exporter is silent about an idle metric, and a later test must still know its name and its total.
  readonly #stopIntroducing = store.onFreshStart(() => store.report({ metrics: this.streams.unchanged() }));

  constructor(own?: Journal) {
    this.#own = own;
  }

  accept({ logs, spans, metrics = [] }: Batch): void {
    const changes = this.streams.advance(metrics);
    this.accepted++;
    store.report({ logs, spans, metrics: changes }, this.#own);
  }

  refuse(request: RejectedRequest): void {
    if (this.rejected.length < MOST_REJECTED) this.rejected.push(Object.freeze(request));
    const { status, method, path, reason } = request;
    const what = method === '' ? 'a request' : showText(`${method} ${path}`, 80);
    const remark = `the receiver refused ${what} with ${status}: ${showText(reason, 300)}`;
    // An exporter makes the same mistake with every export.
    const remarks = this.#remarks();
    if (!remarks.has(remark) && remarks.size < MOST_REJECTED) {
      remarks.add(remark);
      store.remark(remark, this.#own);
    }
    store.notify();
  }

  close(): void {
    this.#stopIntroducing();
  }
}
