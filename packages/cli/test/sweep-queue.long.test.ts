import { readdirSync, readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { redisQueue, serveQueue, threadPool } from 'morula/analysis/node';
import { describe, expect, test } from 'vitest';
import { freePort, hasRedis, startRedis } from '../../../test/support/redis.js';
import { gatedSweep, until } from './gated-sweep.js';

async function setUp(onTestFinished) {
  const [redis, sweep] = await Promise.all([startRedis(onTestFinished), gatedSweep()]);
  const { identity, module, start, call } = sweep;
  return {
    ...sweep,
    redis,
    viaQueue: () => call({ executor: (study) => redisQueue(redis.url, identity, { study }) }),
    startWorker: () => start(`worker walk.ts --workers 1 --queue ${redis.url}`),
    /** A worker in this process, where the gate does not hold. */
    async serve(version = identity.version) {
      const pool = threadPool(module, { workers: 1 });
      const seen = { runs: 0, log: [] };
      const perform = (jobs, plan) => ((seen.runs += jobs.length), pool.perform(jobs, plan));
      const service = await serveQueue(redis.url, { ...identity, version }, { ...pool, perform }, (line) =>
        seen.log.push(line),
      );
      onTestFinished(() => Promise.all([service.close(), pool.close()]));
      return seen;
    },
  };
}

test('an unreachable Redis is named, without its password', async () => {
  const port = await freePort();
  await expect(redisQueue(`redis://:hush@127.0.0.1:${port}`, { name: 'm', version: '1' })).rejects.toThrow(
    `Redis at redis://127.0.0.1:${port} is unreachable (ECONNREFUSED)`,
  );
});

describe.skipIf(!hasRedis).concurrent('with redis-server', () => {
  test('the runs of a killed worker go to another', async ({ onTestFinished }) => {
    const { viaQueue, startWorker, serve, held, read, expected } = await setUp(onTestFinished);
    const worker = startWorker();
    const report = viaQueue();
    await held();
    worker.child.kill('SIGKILL');
    await serve();
    expect(await report).toMatchObject({ done: 40, failed: 0 });
    expect(read('out/results.csv')).toBe(expected);
  });

  test('a Redis that falls silent ends the command, and fails the next', async ({ onTestFinished }) => {
    const { redis, start, line, at, identity } = await setUp(onTestFinished);
    const sweep = start(`${line} --queue ${redis.url}`);
    await until(() => readdirSync(at('.')).includes('out'));
    redis.freeze();
    await expect(redisQueue(redis.url, identity)).rejects.toThrow(/is unreachable/);
    expect(await sweep.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('is silent') });
  });

  test('after Redis and then the sweep are killed, the same worker and command finish it', async ({
    onTestFinished,
  }) => {
    const { redis, start, morula, line, startWorker, held, open, read, expected, at } =
      await setUp(onTestFinished);
    const command = `${line} --queue ${redis.url}`;
    const [worker, first] = [startWorker(), start(command)];
    await held();
    await redis.kill();
    const outputs = [await first.ended];
    expect(outputs[0]).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^morula: Redis .* has gone away/m),
    });
    await redis.start();
    const client = new Redis(redis.url);
    onTestFinished(() => client.disconnect());
    const second = start(command);
    await until(() => client.llen('bull:morula-walk:wait'));
    second.child.kill('SIGKILL');
    open();
    outputs.push(await second.ended, await morula(command));
    expect(outputs[2].status).toBe(0);
    expect(read('out/results.csv')).toBe(expected);
    worker.child.kill('SIGTERM');
    outputs.push(await worker.ended);
    const files = readdirSync(at('out')).map((name) => readFileSync(at(`out/${name}`), 'latin1'));
    expect(JSON.stringify([outputs, files])).not.toContain(redis.password);
  });

  test('a worker refuses runs of another version, which a right one then does', async ({
    onTestFinished,
  }) => {
    const { viaQueue, serve, read, expected } = await setUp(onTestFinished);
    const wrong = await serve('older');
    await expect(viaQueue()).rejects.toThrow(/another version of walk/);
    await serve();
    await viaQueue();
    expect(read('out/results.csv')).toBe(expected);
    expect(wrong).toMatchObject({ runs: 0, log: [expect.stringContaining('Refused')] });
  });

  test('jobs hold only data, and are sent again if Redis loses them', async ({ onTestFinished }) => {
    const { redis, viaQueue, serve, read, expected, identity } = await setUp(onTestFinished);
    const wrongPassword = redisQueue(redis.url.replace(redis.password, 'other'), identity);
    await expect(wrongPassword).rejects.toThrow(/refused the password/);
    const client = new Redis(redis.url);
    onTestFinished(() => client.disconnect());
    const report = viaQueue();
    await until(async () => (await client.llen('bull:morula-walk:wait')) === 4);
    for (const id of await client.lrange('bull:morula-walk:wait', 0, -1)) {
      const { content, ...rest } = JSON.parse(await client.hget(`bull:morula-walk:${id}`, 'data'));
      expect(Object.keys(rest)).toEqual(['version', 'study']);
      expect(Buffer.from(content, 'base64').toString()).toContain('size');
      expect(Buffer.from(content, 'base64').toString()).not.toMatch(/Walker|spawnMany|=>|walk\.ts/);
    }
    await client.flushall();
    await serve();
    await report;
    expect(read('out/results.csv')).toBe(expected);
  });
});
