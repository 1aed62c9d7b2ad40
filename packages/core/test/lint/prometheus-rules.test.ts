import { expect } from 'chai';
import { aLog, aMetric, holding, linted, scrape } from './support';

const family = (type, name, ...samples) =>
  scrape(`# HELP ${name} Says what it is.`, `# TYPE ${name} ${type}`, ...(samples.length ? samples : [`${name} 1`]));

const CASES = {
  'prom/help': {
    trips: scrape('# HELP up', 'up 1'),
    says: ['up: has no help text; say what it measures'],
    misses: [scrape('# HELP up Is it?', 'up 1', '# TYPE never_used gauge')],
  },
  'prom/counter-total': {
    trips: scrape('# HELP a b', '# TYPE a counter', 'a 1', '# HELP b_total c', '# TYPE b_total gauge', 'b_total 1'),
    says: [
      'a: is a counter without "_total"; rename it to "a_total"',
      'b_total: is a gauge, and "_total" marks a counter; drop it, or use a counter',
    ],
    misses: [family('untyped', 'a_total'), family('gauge', 'total_a'), family('counter', 'a', 'a_total 1', '# EOF')],
  },
  'prom/reserved': {
    trips: family('gauge', 'a_sum', 'a_sum{le="1"} 1'),
    says: [
      'a_sum: is a gauge, and "_sum" is reserved for a histogram or summary; rename it',
      'a_sum: the label "le" of {le="1"} is reserved for a histogram; rename the label',
    ],
    misses: [family('untyped', 'a_sum', 'a_sum{le="1"} 1'), family('summary', 'a', 'a{quantile="1"} 1')],
  },
  'prom/duplicate-series': {
    trips: family('gauge', 'a', 'a{b="1",c="2"} 1', 'a{c="2",b="1"} 2'),
    says: ['a: repeats the series {b="1", c="2"}; expose it once, or add a label'],
    misses: [family('gauge', 'a', 'a{b="1"} 1', 'a{b="2"} 1'), family('gauge', 'a', 'a 1 10', 'a 2 20', '# EOF')],
  },
  'prom/base-unit': {
    trips: family('gauge', 'wait_milliseconds'),
    says: ['wait_milliseconds: is in "milliseconds"; convert the values, and name it in "seconds"'],
    misses: [family('gauge', 'wait_seconds'), family('gauge', 'sent_bytes_last_hours')],
  },
  'prom/type-in-name': {
    trips: family('gauge', 'memory_gauge'),
    says: ['memory_gauge: has its type in its name; drop "gauge"'],
    misses: [family('gauge', 'shop_counter'), family('info', 'build', 'build_info 1', '# EOF')],
  },
  'prom/colon': {
    trips: family('gauge', 'shop:load'),
    says: ['shop:load: has a ":", which is for recording rules; rename it to "shop_load"'],
    misses: [family('gauge', 'load', 'load{host="a:80"} 1')],
  },
  'prom/camel-case': {
    trips: family('gauge', 'openFiles', 'openFiles{mountPoint="/"} 1'),
    says: [
      'openFiles: is in camelCase; rename it to "open_files"',
      'openFiles: the label "mountPoint" of {mountPoint="/"} is in camelCase; rename it to "mount_point"',
    ],
    misses: [family('gauge', 'node_Active', 'node_Active{state="inUse"} 1')],
  },
  'prom/abbreviated-unit': {
    trips: family('gauge', 'wait_ms'),
    says: ['wait_ms: has the abbreviated unit "ms"; spell out a base unit, such as "seconds"'],
    misses: [family('gauge', 'ms_wait'), family('gauge', 'wait_msg')],
  },
};

describe('the prometheus profile', () => {
  for (const [rule, { trips, says, misses }] of Object.entries(CASES)) {
    it(`${rule} finds its fault`, () => expect(linted(trips)).to.deep.equal(says.map((said) => `${rule} ${said}`)));
    it(`${rule} passes a near miss`, () => expect(misses.flatMap((miss) => linted(miss))).to.deep.equal([]));
  }

  it("reads an instrument's dots as underscores, and looks at no log", () => {
    const subject = holding(
      aMetric({ name: 'orders.total' }),
      aMetric({ name: 'queue.wait.ms', kind: 'upDownCounter' }),
      aLog({ attributes: { orderId: 7 } }),
    );

    expect(linted(subject, { profile: 'prometheus' })).to.deep.equal([
      'prom/abbreviated-unit queue.wait.ms: has the abbreviated unit "ms"; spell out a base unit, such as "seconds"',
    ]);
  });
});
