import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const PROGRAM = fileURLToPath(new URL('../../../bin/morula.js', import.meta.url));

/** A model whose numbers are known: after n steps its agents have the age n × rate / 2. */
export const AGING = `
import { component, f64, model, param, rule } from 'morula';
const Pet = component('Pet', { age: f64 });
const age = rule('age', [Pet], (me, { rate, dt }: { rate: number; dt: number }) => {
  me.age += rate * dt;
});
export default model({
  params: {
    rate: param.number(1, { min: 0 }),
    limit: param.number(1e15),
    chatty: param.boolean(false),
    coat: param.choice('red', ['red', 'blue']),
    label: param.text(''),
  },
  timeUnit: 'min',
  dt: 0.5,
  steps: 10,
  setup(sim, { rate, limit, chatty }) {
    if (chatty) console.log('hello');
    const pets = sim.agents(Pet);
    sim.schedule(age({ rate }));
    sim.populate(() => pets.spawnMany(2));
    sim.measure({ meanAge: () => pets.mean(Pet.age), perRate: () => 1 / rate });
    sim.stopWhen(() => pets.mean(Pet.age) >= limit);
  },
});`;

const cleanUps = [];
afterAll(() => {
  for (const cleanUp of cleanUps.splice(0).toReversed()) cleanUp();
});

/** A folder outside any project, with these files, in which to run the command. */
export function folderWith(files = {}) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'morula test ')));
  cleanUps.push(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), text);
  }

  function launch(command, args) {
    const child = spawn(command, args, { cwd: path, stdio: ['ignore', 'pipe', 'pipe'] });
    cleanUps.push(() => child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const ended = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
    });
    return { child, ended };
  }

  const start = (line) => launch(process.execPath, [PROGRAM, ...line.split(' ').filter(Boolean)]);
  const read = (name) => readFileSync(join(path, name), 'utf8');
  return { path, launch, start, read, morula: (line) => start(line).ended };
}
