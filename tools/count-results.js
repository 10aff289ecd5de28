// Prints the totals of the tests and of the validation, and fails unless all passed. A skipped test counts as failed.
import { readFileSync } from 'node:fs';

const [validationFile, ...testsFiles] = process.argv.slice(2);

/** @type {{ name: string, status: string, assertionResults: { fullName: string, status: string }[] }[]} */
const testResults = testsFiles.flatMap((file) => JSON.parse(readFileSync(file, 'utf8')).testResults);
const outcomes = testResults.flatMap(({ name, status, assertionResults }) =>
  assertionResults.length > 0 ? assertionResults : [{ fullName: name, status }],
);
const others = outcomes.filter(({ status }) => status !== 'passed');
for (const { fullName, status } of others) console.log(`${status}: ${fullName}`);

const [, validated = '0', missed = '1'] =
  /^(\d+) passed, (\d+) failed$/m.exec(readFileSync(validationFile, 'utf8')) ?? [];
const failed = others.length + Number(missed);
console.log(`${outcomes.length - others.length + Number(validated)} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
