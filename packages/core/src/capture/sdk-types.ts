// The shapes that users hand to an SDK of their own. They name no SDK package, because none is installed with us,
// and are loose enough to be assignable to the interfaces of both SDK generations.

/** Reports that an export succeeded. */
export type ExportDone = (result: { code: 0 }) => void;

/** What every exporter, processor and reader has. */
export interface Flushable {
  forceFlush(): Promise<void>;
  shutdown(): Promise<void>;
}

/** Assignable to the SDK's `LogRecordExporter`. */
export interface LogExporter extends Flushable {
  export(logs: readonly object[], done: ExportDone): void;
}

/** Assignable to the SDK's `PushMetricExporter`. */
export interface MetricExporter extends Flushable {
  export(metrics: object, done: ExportDone): void;
}

/** Assignable to the SDK's `SpanExporter`. */
export interface SpanExporter extends Flushable {
  export(spans: readonly object[], done: ExportDone): void;
}

/** The SDK's `LogRecordProcessor`, of either generation. */
export interface LogProcessor extends Flushable {
  onEmit(record: object, context?: object): void;
}

/** The SDK's `SpanProcessor`, of either generation. */
export interface SpanProcessor extends Flushable {
  onStart(span: object, context: object): void;
  onEnding?(span: object): void;
  onEnd(span: object): void;
}

/** The SDK's `Sampler`, of either generation. */
export interface Sampler {
  shouldSample(...args: never[]): object;
}

/** Assignable to the SDK's `IMetricReader`. */
export interface MetricReader extends Flushable {
  setMetricProducer(producer: object): void;
  selectAggregation(): { type: 0 };
  selectAggregationTemporality(): 1;
  selectCardinalityLimit(): number;
  collect(): Promise<never>;
}

/** Options for the service's own `NodeSDK` that feed `otel`. */
export interface SdkOptions {
  logRecordProcessors: LogProcessor[];
  spanProcessors: SpanProcessor[];
  metricReaders: MetricReader[];
}

/** The parts of the service's production set-up that run in front of the capture. */
export interface SdkSetup {
  /** Metric views, as given to the SDK's `MeterProvider`. */
  readonly views?: readonly object[];
  /** Run on each log before it is captured, such as a redactor. Leave out those that export. */
  readonly logProcessors?: readonly LogProcessor[];
  /** Run on each span before it is captured. Leave out those that export. */
  readonly spanProcessors?: readonly SpanProcessor[];
  /** Decides which spans are captured. By default all are, unless a remote parent was not sampled. */
  readonly sampler?: Sampler;
  /** The SDK's `Resource`, or its attributes. */
  readonly resource?: object;
}
