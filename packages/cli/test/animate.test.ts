import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { component, model, rule, system } from 'morula';
import { loadModel, runModel } from 'morula/cli';
import { continuous, Position, walled } from 'morula/spaces';
import { spheres } from 'morula/view';
import { GifReader } from 'omggif';
import { describe, expect, it, vi } from 'vitest';
import { backend } from '../../../test/support/gpu.js';
import { AGING, folderWith } from './command.js';

const Runner = component('Runner');

const run = rule('run', [Runner, Position], { order: 'simultaneous' }, (me) => {
  me.x += 1;
});

/** A disc that goes one unit to the right in each step. */
function race({ color = () => 'first', ...options } = {}, more = () => {}) {
  return model({
    ...options,
    setup(sim) {
      const track = sim.add(continuous(Runner, [walled(0, 1000), walled(0, 100)]));
      sim.schedule(run());
      sim.populate(() => track.agents.spawn({ x: 50, y: 50 }));
      sim.portray(spheres(track, { radius: 30, color, palette: { first: '#d55e01' } }));
      more(sim);
    },
  });
}

const gifAt = (path) => new GifReader(readFileSync(path));

/** For each frame, the mean column of the pixels left of the legend that have exactly the disc's color. */
function placesIn(path) {
  const gif = gifAt(path);
  const rgba = new Uint8Array(4 * gif.width * gif.height);
  return Array.from({ length: gif.numFrames() }, (_, frame) => {
    gif.decodeAndBlitFrameRGBA(frame, rgba);
    let [sum, count] = [0, 0];
    for (let k = 0; k < rgba.length / 4; k++) {
      if (rgba[4 * k] !== 0xd5 || rgba[4 * k + 1] !== 0x5e || rgba[4 * k + 2] !== 1 || k % gif.width > 570)
        continue;
      [sum, count] = [sum + (k % gif.width), count + 1];
    }
    return sum / count;
  });
}

function expectSteps(path, steps) {
  const places = placesIn(path);
  const scale = (places.at(-1) - places[0]) / (steps.at(-1) - steps[0]);
  expect(scale).toBeCloseTo(0.534, 1);
  expect(places.map((place) => 10 * Math.round((steps[0] + (place - places[0]) / scale) / 10))).toEqual(
    steps,
  );
}

const fileIn = (name = 'run.gif') => join(folderWith().path, name);

describe('an animation', () => {
  it('has the start, each interval and the end, in the colors of the legend, and changes no result', async () => {
    const animate = fileIn('new/run.gif');
    const { digest } = await runModel(race(), { seed: 1, steps: 250, every: 100, animate });
    expectSteps(animate, [0, 100, 200, 250]);
    expect(digest).toBe((await runModel(race(), { seed: 1, steps: 250 })).digest);
    const gif = gifAt(animate);
    expect([gif.loopCount(), gif.frameInfo(0).delay, gif.frameInfo(3).delay]).toEqual([0, 8, 150]);
  });

  it('has about 100 frames without ticks too, and changes no result there', async () => {
    const [chemostat, animate] = [await loadModel('chemostat'), fileIn()];
    const options = { seed: 1, until: 5, params: { cells: 10 } };
    const { digest } = await runModel(chemostat, { ...options, animate });
    expect(gifAt(animate).numFrames()).toBe(101);
    expect(digest).toBe((await runModel(chemostat, options)).digest);
  });

  it('thins its frames where only a condition ends the run', async () => {
    const animate = fileIn();
    await runModel(
      race({}, (sim) => sim.stopWhen(() => sim.steps === 61)),
      { animate },
    );
    // Steps 0 to 49, the even ones up to 60, and the end.
    expect(gifAt(animate).numFrames()).toBe(50 + 6 + 1);
  });

  it('goes on from a checkpoint at its interval', async () => {
    const [checkpoint, animate] = [fileIn('state'), fileIn()];
    await runModel(race(), { steps: 150, every: 100, checkpoint });
    await runModel(race(), { steps: 300, resume: checkpoint, animate });
    expectSteps(animate, [150, 200, 300]);
  });

  it('keeps its frames if the model fails, and the numbers if a portrayal does', async () => {
    const [animate, out] = [fileIn(), fileIn('out')];
    const failing = race({}, (sim) =>
      sim.schedule(
        system('fail', () => {
          if (sim.steps > 210) throw new Error('broken');
        }),
      ),
    );
    await expect(runModel(failing, { steps: 300, every: 100, animate })).rejects.toThrow('broken');
    expectSteps(animate, [0, 100, 200]);
    expect(readFileSync(animate).at(-1)).toBe(0x3b);

    const faulty = race({ color: (me) => (me.x === 250 ? null : 'first') });
    const options = { steps: 300, every: 100, animate, out, overwrite: true };
    await expect(runModel(faulty, options)).rejects.toThrow('gave null');
    expect(JSON.parse(readFileSync(join(out, 'run.json'))).steps).toBe(300);
    expectSteps(animate, [0, 100]);
  });

  it.skipIf(!backend)('is the same on a GPU', async () => {
    const [onGpu, onCpu] = [fileIn(), fileIn()];
    const options = { seed: 1, steps: 30, every: 10 };
    const { gpu } = await runModel(race(), { ...options, backend, animate: onGpu });
    await runModel(race(), { ...options, animate: onCpu });
    expect(gpu.onDevice).toEqual(['run']);
    expect(readFileSync(onGpu).equals(readFileSync(onCpu))).toBe(true);
  });

  it('is whole after Ctrl-C', async () => {
    const { start, path } = folderWith({ 'aging.ts': AGING });
    const { child, ended } = start('run aging.ts --steps 1e8 --every 1e5 --animate a.gif');
    await vi.waitFor(() => expect(statSync(join(path, 'a.gif')).size).toBeGreaterThan(0), 30_000);
    child.kill('SIGINT');
    const { status, stdout } = await ended;
    expect(status).toBe(130);
    expect(stdout).toContain(`Wrote ${gifAt(join(path, 'a.gif')).numFrames()} frames to a.gif`);
  });

  it.each([
    [{ animate: 'a.mp4' }, /writes a GIF/],
    [{ animate: 'old.gif' }, /--overwrite/],
    [{ animate: 'folder.gif', overwrite: true }, /no ordinary file/],
    [{ animate: 'old.gif/a.gif' }, /old.gif/],
    [{ animate: 'out.gif', out: 'out.gif' }, /file of its own/],
    [{ animate: 'a.gif', every: 1, steps: 2000 }, /2001 frames, and can have 2000/],
  ])(
    'with %o is refused before anything is written',
    async ({ animate, out = 'out', ...options }, message) => {
      const { path, read } = folderWith({ 'old.gif': 'mine', 'folder.gif/inside': '' });
      const places = { animate: join(path, animate), out: join(path, out) };
      await expect(runModel(race({ steps: 5 }), { ...options, ...places })).rejects.toThrow(message);
      expect([read('old.gif'), existsSync(places.out), existsSync(join(path, 'a.gif'))]).toEqual([
        'mine',
        false,
        false,
      ]);
    },
  );

  it('needs an end or an interval where there are no ticks', async () => {
    const endless = model({ ticks: false, setup() {} });
    await expect(runModel(endless, { animate: fileIn() })).rejects.toThrow(/--until or --every-time/);
  });
});

it.each([{}, { every: 5 }])(
  'final.png of a model without space charts the middle of its run, with %o',
  async (options) => {
    const pictures = [0, 1].map(async (peak) => {
      const out = fileIn('out');
      const hill = model({
        steps: 10,
        setup: (sim) => sim.measure({ height: () => peak * +(sim.steps === 5) }),
      });
      await runModel(hill, { ...options, seed: 1, out });
      return decode(readFileSync(join(out, 'final.png'))).data;
    });
    const [flat, peaked] = await Promise.all(pictures);
    expect(Buffer.compare(flat, peaked)).not.toBe(0);
  },
);
