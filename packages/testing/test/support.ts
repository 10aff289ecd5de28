import { check, CheckError } from 'morula/testing';

/** What a check throws. No clock decides it. */
export function failureOf(subject, options) {
  try {
    check(subject, { seconds: Infinity, limits: { seconds: 20 }, ...options });
  } catch (error) {
    if (error instanceof CheckError) return error;
    throw error;
  }
  throw new Error('The check passed.');
}
