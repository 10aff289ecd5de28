import { model, param } from 'morula';
import { assertGolden, ensemble, matchers, type MorulaMatchers, recordGolden } from 'morula/testing';
import { expect } from 'vitest';

declare module 'vitest' {
  // oxlint-disable-next-line typescript/no-explicit-any, no-unused-vars
  interface Matchers<T = any> extends MorulaMatchers {}
}

expect.extend(matchers);

export function expectTyped(): void {
  const sized = model({ params: { size: param.int(1) }, setup: (_, { size }) => ({ size }) });
  const golden = recordGolden(sized, { seed: 1, params: { size: 2 } });
  assertGolden(sized, golden);
  expect(sized).toMatchGolden(golden);
  expect(sized).toPassChecks({ params: { size: 2 } });
  expect(ensemble(sized, { repeats: 30, seed: 1 }).mass).not.toHaveMean(1, { variance: 2 });
  // @ts-expect-error The mean is a number.
  expect([1]).toHaveMean('1');
  // @ts-expect-error The model has no such parameter.
  ensemble(sized, { repeats: 30, seed: 1, params: { seize: 2 } });
}
