// Plays a model in Chromium, and prints what the page's own thread spends on a frame, by the browser's counters.
import { execFileSync } from 'node:child_process';
import { serveView } from 'morula/cli';
import { chromium } from 'playwright-core';

const FRAMES = 40;
const [model, params] = process.argv.slice(2);
const server = await serveView(model, { port: 0, seed: 1, params: JSON.parse(params) });
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--disable-background-networking'],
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

const [before, after] = [await afterFrames(10), await afterFrames(FRAMES)];
const [script, task, frame] = ['ScriptDuration', 'TaskDuration', 'now'].map(
  (name) => (1000 * (after[name] - before[name])) / FRAMES,
);
console.log(JSON.stringify({ script, task, frame }));
await browser.close();
await server.close();
