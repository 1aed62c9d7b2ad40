// Load this before the worker, in production as in the tests.
const { registerInstrumentations } = require('@opentelemetry/instrumentation');
const { WinstonInstrumentation } = require('@opentelemetry/instrumentation-winston');

registerInstrumentations({ instrumentations: [new WinstonInstrumentation()] });
