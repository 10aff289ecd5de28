import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { exportView, serveView } from 'morula/cli';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from '../../../test/support/folders.js';

const root = fileURLToPath(new URL('../../..', import.meta.url));

async function serve(options) {
  const server = await serveView('life', { port: 0, ...options });
  onTestFinished(() => server.close());
  return new URL(server.url);
}

async function statusOf({ port }, path, options = {}) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(), 'response');
  response.destroy();
  return response.statusCode;
}

describe('morula view', () => {
  it('prints its address on loopback, and ends at Ctrl-C', async () => {
    const child = spawn(process.execPath, [
      `${root}bin/morula.js`,
      'view',
      'life',
      '--port',
      '0',
      '--set',
      'width=7',
    ]);
    onTestFinished(() => child.kill());
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await once(child.stdout, 'data'));
    expect(await (await fetch(address)).text()).toContain('"params":{"width":7}');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it('answers only to its own names', async () => {
    const url = await serve();
    const hosts = [url.host, `localhost:${url.port}`, 'example.org', `127.0.0.1.example.org:${url.port}`];
    expect(
      await Promise.all(hosts.map((host) => statusOf(url, '/model.json', { headers: { host } }))),
    ).toEqual([200, 200, 403, 403]);
  });

  it('serves nothing but the view', async () => {
    const url = await serve();
    for (const path of [
      '/package.json',
      '/../package.json',
      '/%2e%2e/package.json',
      '/life.ts',
      '/models/virus',
      '//',
    ])
      expect(await statusOf(url, path), path).toBe(404);
    expect(await statusOf(url, '/', { method: 'POST' })).toBe(405);
  });

  it('moves on from a port that is taken', async () => {
    const port = Number((await serve()).port);
    const next = await serve({ port });
    expect(Number(next.port)).toBeGreaterThan(port);
    expect(await statusOf(next, '/')).toBe(200);
  });

  it('refuses a model that is not there', () =>
    expect(serveView('lief')).rejects.toThrow(/no model 'lief'.*life/));
});

describe('morula export', () => {
  it('carries the licenses of what is in it, and no path of the machine', async () => {
    const out = scratch()('view.html');
    await exportView('virus', { out });
    const text = readFileSync(out, 'utf8');
    const notices = text.slice(text.indexOf('<summary>Licenses'), text.indexOf('</details>'));
    for (const name of ['morula', 'uplot', 'rxjs', 'bitecs', 'seedrandom', 'd3-force'])
      expect(notices, name).toMatch(new RegExp(`(^|>)${name} \\d.*\\n\\n[^-]`, 'm'));
    expect(notices).toContain('Leon Sorokin');
    expect(text).not.toContain(root);
  });

  it('replaces an export, but no other file unless told to', async () => {
    const out = scratch()('view.html');
    writeFileSync(out, 'my notes');
    await expect(exportView('life', { out })).rejects.toThrow(/--overwrite/);
    expect(readFileSync(out, 'utf8')).toBe('my notes');
    await exportView('life', { out, overwrite: true });
    await exportView('life', { out, seed: 'later' });
    expect(readFileSync(out, 'utf8')).toContain('"seed":"later"');
  });

  it('writes nothing for a bad parameter, or a model that needs Node', async () => {
    const at = scratch();
    writeFileSync(at('own.ts'), "import { readFileSync } from 'node:fs';\nexport default readFileSync;");
    await expect(exportView('life', { out: at('view.html'), params: { width: 1 } })).rejects.toThrow(
      /'width' must be/,
    );
    await expect(exportView(at('own.ts'), { out: at('view.html') })).rejects.toThrow(
      /own\.ts:1:.*only in Node/,
    );
    expect(existsSync(at('view.html'))).toBe(false);
  });
});
