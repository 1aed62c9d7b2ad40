import '@otel-expect/jest';
