import { expect } from 'chai';
import { highCardinality } from '../../src/lint/cardinality';
import { aMetric } from './support';

describe('highCardinality', () => {
  for (const value of [
    '/users/42',
    '/user/1',
    '/orders/500',
    '/errors/12345',
    '/oauth/1234',
    'ann@163.com',
    'ann@service.io',
  ]) {
    it(`finds ${value}, also as a route`, () => {
      expect(highCardinality(aMetric({ attributes: { 'http.route': value } }))).to.have.length(1);
    });
  }
});
