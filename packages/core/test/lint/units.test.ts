import { expect } from 'chai';
import { codeOf } from '../../src/lint/units';

describe('codeOf', () => {
  const codes = {
    ohms: 'Ohm',
    Ohm: 'Ohm',
    lumens: 'lm',
    kilowatts: 'kW',
    hectopascals: 'hPa',
    iops: '{operation}/s',
    MBps: 'MBy/s',
    Mbps: 'Mbit/s',
    microservices: '{microservice}',
  };
  for (const [word, code] of Object.entries(codes)) {
    it(`gives ${code} for ${word}`, () => expect(codeOf(word)).to.equal(code));
  }
});
