import { expect } from 'chai';

function messageNamed(name, error) {
  if (error.name !== name) throw error;
  return error.message;
}

function thrownBy(name, act) {
  let result;
  try {
    result = act();
  } catch (error) {
    return messageNamed(name, error);
  }
  const missing = () => expect.fail(`expected an ${name}, but nothing was thrown`);
  if (typeof result?.then !== 'function') missing();
  return Promise.resolve(result).then(missing, (error) => messageNamed(name, error));
}

/** The message of the `AssertionError` that `act` throws; a promise of it when `act` is async. */
export const failureOf = (act) => thrownBy('AssertionError', act);

/** The message of the `OtelExpectError` that `act` throws; a promise of it when `act` is async. */
export const refusalOf = (act) => thrownBy('OtelExpectError', act);
