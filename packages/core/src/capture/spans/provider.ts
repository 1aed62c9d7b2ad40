import { type Context, context, type Span, type SpanOptions, type Tracer, trace } from '@opentelemetry/api';
import { type ReadableSpan, type Sampler, SamplingDecision, TracerProvider } from '@opentelemetry/sdk-trace';
import { messageOf } from '../../records/error';
import { store } from '../../store/store';
import { forwarder } from '../globals/registry';
import { guarded, perSetup, resourceOf, Unbuffered } from '../setup';
import { Snapshot } from '../snapshot';
import { CaptureSpanProcessor, noteDropped } from './processor';

type Scope = Parameters<TracerProvider['getTracer']>;
type Start = [name: string, options?: SpanOptions, parent?: Context];

function guardedSampler(sampler: Sampler): Sampler {
  const sampled = { decision: SamplingDecision.RECORD_AND_SAMPLED };
  return { shouldSample: (...args) => guarded('spans', sampler, () => sampler.shouldSample(...args)) ?? sampled };
}

// Not BasicTracerProvider: that reads OTEL_TRACES_SAMPLER, and a developer's shell must not blank the capture.
const sdkProvider = perSetup(
  (setup) =>
    new TracerProvider({
      resource: resourceOf(setup),
      sampler: setup.sampler && guardedSampler(setup.sampler as unknown as Sampler),
      spanProcessors: [new CaptureSpanProcessor(setup.spanProcessors)],
    }),
);

function startCaptured(tracer: Tracer, [name, options, parent]: Start): Span {
  try {
    const span = tracer.startSpan(name, options, parent);
    noteDropped(span, options?.attributes);
    for (const [index, { attributes }] of options?.links?.entries() ?? []) {
      noteDropped(span, attributes, (span as Partial<ReadableSpan>).links?.[index]?.attributes ?? {});
    }
    return span;
  } catch (error) {
    store.diagnose(`the SDK throws on this span, and would in production: ${messageOf(error)}`);
    const attributes = new Snapshot().attributes(options?.attributes) as SpanOptions['attributes'];
    return tracer.startSpan(name, { kind: options?.kind, root: options?.root, attributes }, parent);
  }
}

/** The global tracer provider. Its tracers outlive changes of set-up, and follow a provider of the user's. */
export class FacadeTracerProvider extends Unbuffered {
  getTracer(...scope: Scope): Tracer {
    const sdkTracer = perSetup(() => sdkProvider().getTracer(...scope));
    const capture = (start: Start): Span => startCaptured(sdkTracer(), start);
    const forward = forwarder('trace', this, (provider: TracerProvider) => provider.getTracer(...scope));
    const startSpan = (...start: Start): Span => forward((tracer) => tracer.startSpan(...start), capture, start);
    const startActiveSpan = (name: string, ...rest: unknown[]): unknown => {
      if (rest.length === 0) return undefined;
      const fn = rest.splice(Math.min(rest.length - 1, 2))[0] as (span: Span) => unknown;
      const parent = (rest[1] as Context | undefined) ?? context.active();
      const span = startSpan(name, rest[0] as SpanOptions | undefined, parent);
      return context.with(trace.setSpan(parent, span), fn, undefined, span);
    };
    return { startSpan, startActiveSpan } as Tracer;
  }
}
