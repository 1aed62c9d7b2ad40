import { expect } from 'chai';
import { refusalOf } from '../../../../test/support/errors';
import { childEnv, chosenEnv, receiverEnv } from '../../src/remote/env';

const url = 'http://127.0.0.1:50000';
const route = { url, protocol: 'http/protobuf', printsLogs: false };
const inherited = {
  HOME: '/home/a',
  NO_PROXY: 'db.invalid',
  OTEL_CONFIG_FILE: 'otel.yaml',
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: 'https://collector.invalid',
  OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'grpc',
  OTEL_METRICS_EXPORTER: 'prometheus',
  OTEL_METRIC_EXPORT_INTERVAL: '60000',
  OTEL_SDK_DISABLED: 'true',
};
const overridden = {
  HOME: '/home/a',
  NO_PROXY: 'db.invalid,127.0.0.1',
  no_proxy: 'db.invalid,127.0.0.1',
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${url}/v1/traces`,
  OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'http/protobuf',
  OTEL_METRICS_EXPORTER: 'otlp',
  OTEL_METRIC_EXPORT_INTERVAL: '100',
  OTEL_SDK_DISABLED: 'false',
};
const envWith = (given) => childEnv(route, chosenEnv(given, inherited), inherited);

describe("a sender's environment", () => {
  it('overrides all that is inherited and would send telemetry elsewhere', () => {
    expect({ ...inherited, ...receiverEnv(url, 'http/protobuf', inherited) }).to.include({
      ...overridden,
      OTEL_CONFIG_FILE: '',
    });
    expect(envWith({})).to.include({ ...overridden, OTEL_CONFIG_FILE: undefined });
  });

  it('does so too where the user spreads process.env', () => {
    expect(envWith({ ...inherited, PORT: '0' })).to.include({ ...overridden, PORT: '0' });
  });

  it('lets the user change a setting and remove a variable, but not the way to the receiver', () => {
    const given = {
      OTEL_METRIC_EXPORT_INTERVAL: '5',
      HOME: undefined,
      NO_PROXY: '',
      OTEL_EXPORTER_OTLP_ENDPOINT: undefined,
    };
    const env = envWith(given);
    expect(env).to.include({ OTEL_METRIC_EXPORT_INTERVAL: '5', HOME: undefined, OTEL_EXPORTER_OTLP_ENDPOINT: url });
    expect(env.NO_PROXY).to.include('127.0.0.1');
    expect(refusalOf(() => envWith({ OTEL_EXPORTER_OTLP_LOGS_ENDPOINT: 'https://collector.invalid' }))).to.equal(
      'otel.spawn() sets OTEL_EXPORTER_OTLP_LOGS_ENDPOINT itself, to its own receiver; leave it out of env',
    );
  });
});
