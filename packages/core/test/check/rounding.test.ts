import { expect } from 'chai';
import { withoutRounding } from '../../src/check/rounding';

const termsOf = (values) => () => ({
  count: values.length,
  magnitude: values.reduce((sum, each) => sum + Math.abs(each), 0),
});
const add = (values, wanted?) =>
  withoutRounding(
    values.reduce((a, b) => a + b),
    wanted,
    termsOf(values),
  );

describe('a sum without its rounding', () => {
  it('is the decimal that was meant', () => {
    expect(add([0.1, 0.2])).to.equal(0.3);
    expect(add([0.1, 0.2, -0.3])).to.equal(0);
    expect(add(Array(10).fill(0.1))).to.equal(1);
    expect(add(Array(100_000).fill(0.1))).to.equal(10_000);
  });

  it('is the wanted number where that has no short form', () => {
    expect(add(Array(6).fill(1 / 18), 1 / 3)).to.equal(1 / 3);
    expect(add([0.5, 0.5], 1.0000000000000002)).to.equal(1.0000000000000002);
  });

  it('forgives nothing more', () => {
    expect(add([0.1, 0.2], 0.300000000001)).to.equal(0.3);
    expect(add([0.5, 0.5], 1.000000001)).to.equal(1);
    expect(add([1e-20], 0)).to.equal(1e-20);
    expect(add([1 / 3], 0.33333)).to.equal(1 / 3);
  });

  it('never takes one integer for another', () => {
    expect(add([2 ** 52, 2 ** 52 - 1], 2 ** 53 - 2)).to.equal(2 ** 53 - 1);
    expect(add([2 ** 52, 2 ** 52 - 1])).to.equal(2 ** 53 - 1);
    expect(withoutRounding(2n ** 60n, 1, termsOf([1]))).to.equal(2n ** 60n);
  });

  it('leaves what is not finite', () => {
    expect(add([Number.NaN], 1)).to.be.NaN;
    expect(add([Number.POSITIVE_INFINITY], 1.5)).to.equal(Number.POSITIVE_INFINITY);
  });
});
