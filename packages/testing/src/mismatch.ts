/** An assertion was put to the test, and does not hold. One that cannot be tested throws an `InputError` instead. */
export class MismatchError extends Error {
  override name = 'MismatchError';
}
