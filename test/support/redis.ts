import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

/** A port on loopback on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * A server on loopback that saves nothing.
 * @param onTestFinished that of the test's context, which stops it
 */
export async function startRedis(onTestFinished, password = 'hush-7f3a') {
  const port = await freePort();
  let child;
  let ended;
  async function start() {
    const options = { port, bind: '127.0.0.1', save: '', dir: tmpdir(), requirepass: password };
    const args = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
    child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
    ended = once(child, 'close');
    let log = '';
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => /ready to accept/i.test((log += text)) && resolve());
      child.on('close', () => reject(new Error(`redis-server ended:\n${log}`)));
    });
  }
  async function kill() {
    child.kill('SIGKILL');
    await ended;
  }
  onTestFinished(kill);
  await start();
  const url = `redis://:${password}@127.0.0.1:${port}`;
  return { url, port, password, start, kill, freeze: () => child.kill('SIGSTOP') };
}
