import type { Holdings } from '../records/holdings';
import type { SpanRecord } from '../records/types';

interface Ids {
  readonly traceId: string | undefined;
  readonly spanId: string | undefined;
}

type SpanSource = Pick<Holdings, 'spans' | 'openSpans' | 'surroundingSpans'>;

/** How a subject's spans relate, for one assertion. Built on first use, because most patterns never ask. */
export class TraceIndex {
  #built: { byId: Map<string, SpanRecord>; children: Map<string, SpanRecord[]> } | undefined;
  #memos: Map<object, Map<object, unknown>> | undefined;

  constructor(private readonly source: SpanSource) {}

  /** Also finds a span that has not ended, or that ended outside the subject. */
  find({ traceId, spanId }: Ids): SpanRecord | undefined {
    return spanId ? this.#index().byId.get(`${traceId} ${spanId}`) : undefined;
  }

  parentOf({ traceId, parentSpanId }: SpanRecord): SpanRecord | undefined {
    return this.find({ traceId, spanId: parentSpanId });
  }

  /** The subject's ended children, in the order of their ends. */
  childrenOf({ traceId, spanId }: SpanRecord): readonly SpanRecord[] {
    return (spanId && this.#index().children.get(`${traceId} ${spanId}`)) || [];
  }

  descendantsOf(span: SpanRecord): readonly SpanRecord[] {
    // A set, because the parent ids in a file may form a loop.
    const found = new Set([span]);
    for (const each of found) for (const child of this.childrenOf(each)) found.add(child);
    return [...found].slice(1);
  }

  /** Computes once for each question and span, which keeps nested patterns polynomial. */
  remember<T>(question: object, span: object, compute: () => T): T {
    this.#memos ??= new Map();
    const answers = this.#memos.get(question) ?? new Map<object, unknown>();
    this.#memos.set(question, answers);
    if (!answers.has(span)) answers.set(span, compute());
    return answers.get(span) as T;
  }

  #index() {
    if (this.#built) return this.#built;
    const own = this.source.spans();
    const known = [...this.source.surroundingSpans(), ...this.source.openSpans(), ...own];
    const children = new Map<string, SpanRecord[]>();
    for (const span of own) {
      if (!span.parentSpanId) continue;
      const key = `${span.traceId} ${span.parentSpanId}`;
      if (!children.has(key)) children.set(key, []);
      children.get(key)?.push(span);
    }
    this.#built = { byId: new Map(known.map((span) => [`${span.traceId} ${span.spanId}`, span])), children };
    return this.#built;
  }
}
