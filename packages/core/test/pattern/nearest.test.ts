import { expect } from 'chai';
import { compileLog } from '../../src/pattern/log';
import { findNearest } from '../../src/pattern/nearest';

const record = (body, attributes = {}, level = 'info') => ({ level, body, attributes });
const many = (make) => Array.from({ length: 3000 }, (_, index) => make(index));
const indexOfNearest = (pattern, records) =>
  records.indexOf(findNearest(compileLog(pattern), records, undefined)?.record);

describe('the nearest record', () => {
  it('is the one with the right body, before one with the right attributes', () => {
    const records = [record('other', { a: 1, b: 2 }), record('paid'), record('paid')];
    expect(indexOfNearest({ body: 'paid', attributes: { a: 1, b: 2 } }, records)).to.equal(1);
  });

  it('counts each wrong field of a structured body as one', () => {
    const records = [record({ a: 1 }, { x: 0, y: 0 }), record({ a: 2 }, { x: 1, y: 1 })];
    expect(indexOfNearest({ body: { a: 1 }, attributes: { x: 1, y: 1 } }, records)).to.equal(1);
  });

  describe('among very many', () => {
    it('is the one with the fewest wrong clauses, wherever it is', () => {
      const records = many((index) => record(`job ${index}`, { a: index === 2500 ? 1 : 0, b: 0 }));
      expect(indexOfNearest({ attributes: { a: 1, b: 1 } }, records)).to.equal(2500);
      expect(indexOfNearest({ body: 'job 2700', attributes: { a: 1, b: 1 } }, records)).to.equal(2700);
    });

    it('is the best of those with a nearly right body, though others fail fewer clauses', () => {
      const special = {
        1500: record('order placed', { a: 0 }, 'warn'),
        2000: record('order placed', { a: 0 }),
        2500: record('order placed', { a: 0 }, 'warn'),
      };
      const records = many((index) => special[index] ?? record('xyz', { a: 1 }));
      expect(indexOfNearest({ level: 'info', body: 'order placd', attributes: { a: 1 } }, records)).to.equal(2000);
    });

    it('is the one with the fewest differences inside a clause', () => {
      const records = many((index) => record({ a: index === 7 ? 1 : 0, b: 0 }));
      expect(indexOfNearest({ body: { a: 1, b: 1 } }, records)).to.equal(7);
    });
  });
});
