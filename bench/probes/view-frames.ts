// Plays a model in Chromium, and prints what the page's own thread spends on a frame, in seconds: in script, and in all.
import { execFileSync } from 'node:child_process';
import { serveView } from 'morula/cli';
import { chromium } from 'playwright-core';

const FRAMES = 40;
const [model, params, ...flags] = process.argv.slice(2);
const server = await serveView(model, { port: 0, seed: 1, params: JSON.parse(params) });
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--disable-background-networking', ...flags],
});
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
const tools = await page.context().newCDPSession(page);
await page.goto(server.url);
await tools.send('Performance.enable', { timeDomain: 'threadTicks' });

async function afterFrames(count: number): Promise<Record<string, number>> {
  await page.evaluate(`new Promise((resolve) => {
    let left = ${count};
    morula.frames$.subscribe(() => (left-- > 0 ? morula.play() : resolve()));
    morula.play();
  })`);
  const { metrics } = await tools.send('Performance.getMetrics');
  return {
    ...Object.fromEntries(metrics.map(({ name, value }) => [name, value])),
    now: performance.now() / 1000,
  };
}

const before = await afterFrames(10);
// The browser's own counter of script leaves out what follows an await.
await tools.send('Profiler.enable');
await tools.send('Profiler.start');
const after = await afterFrames(FRAMES);
const { nodes, samples = [], timeDeltas = [] } = (await tools.send('Profiler.stop')).profile;
const others = new Set(
  nodes.filter(({ callFrame }) => /^\((idle|program)\)$/.test(callFrame.functionName)).map(({ id }) => id),
);
const microseconds = samples.reduce((sum, id, k) => sum + (others.has(id) ? 0 : timeDeltas[k]), 0);
const [task, frame] = ['TaskDuration', 'now'].map((name) => (after[name] - before[name]) / FRAMES);
console.log(
  JSON.stringify({
    seconds: microseconds / 1e6 / FRAMES,
    task,
    frame,
    peakMB: after.JSHeapUsedSize / 2 ** 20,
  }),
);
await browser.close();
await server.close();
