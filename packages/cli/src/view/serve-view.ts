import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname, resolve } from 'node:path';
import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, checkSeed } from '@morula/ecs-core/internal';
import { builtInModels, findModel, loadModel } from '../load/load-model.js';
import { bundlePage } from './bundles.js';
import { documentOf } from './document.js';
import type { StartOptions } from './export-view.js';
import { WatchedModel } from './watched-model.js';

/** For `serveView`. */
export interface ServeOptions extends StartOptions {
  /** The default is 4747. If it is taken the next is tried, and 0 takes any. */
  readonly port?: number;
}

/** A view that is being served on loopback. */
export interface ViewServer {
  readonly url: string;
  close(): Promise<void>;
}

const DEFAULT_PORT = 4747;
const PORTS_TO_TRY = 100;
const HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'x-frame-options': 'SAMEORIGIN',
};

type Route = (response: ServerResponse) => Promise<void> | void;

function send(response: ServerResponse, type: string, body: string, status = 200): void {
  response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
}

async function listen(server: Server, first: number): Promise<number> {
  for (let port = first; ; port++) {
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
      return (server.address() as AddressInfo).port;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'EADDRINUSE' || port === Math.min(65_535, first + PORTS_TO_TRY))
        throw new InputError(`Cannot listen on port ${first} (${message}). Choose another with --port.`);
    }
  }
}

/** A site whose name has been pointed at this machine still sends that name. The port is free, for a tunnel. */
function isLocal({ headers: { host = '' } }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host);
}

async function answer(
  routes: ReadonlyMap<string, Route>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const route = routes.get(request.url!.split('?')[0]);
  if (!isLocal(request))
    return send(response, 'text/plain', 'This view answers only to 127.0.0.1 and localhost.', 403);
  if (!route) return send(response, 'text/plain', 'There is nothing here.', 404);
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return send(response, 'text/plain', 'A view can only be read.', 405);
  try {
    await route(response);
  } catch (error) {
    send(response, 'text/plain', (error as Error).message, 500);
  }
}

/** Serves a model's view on loopback, or without a model a gallery of the examples. The view follows the model's files as they are saved. */
export async function serveView(nameOrPath?: string, options: ServeOptions = {}): Promise<ViewServer> {
  checkOptions('serveView()', options, ['port', 'seed', 'params']);
  const first = checkNumber('The port', options.port ?? DEFAULT_PORT, { min: 0, max: 65_535, integer: true });
  const [seed, { params }] = [options.seed === undefined ? undefined : checkSeed(options.seed), options];
  const own = nameOrPath === undefined ? undefined : resolve(findModel(nameOrPath));
  const { content: script } = await bundlePage();
  const routes = new Map<string, Route>();
  const models: WatchedModel[] = [];

  function addModel(file: string, page: string, base: string): void {
    const listeners = new Set<ServerResponse>();
    const tell = (listener: ServerResponse): unknown => listener.write(`data: ${model.version}\n\n`);
    const model: WatchedModel = new WatchedModel(file, () => listeners.forEach(tell));
    const [title, packed] = [basename(file, extname(file)), { script: `${base}.json`, seed, params }];
    models.push(model);
    routes.set(page, (response) =>
      send(
        response,
        'text/html',
        documentOf({
          title,
          script,
          packed,
          watched: { changes: `${base}.changes`, version: model.version },
        }),
      ),
    );
    routes.set(`${base}.json`, async (response) =>
      send(response, 'application/json', JSON.stringify(await model.script())),
    );
    routes.set(`${base}.changes`, (response) => {
      listeners.add(response.writeHead(200, { ...HEADERS, 'content-type': 'text/event-stream' }));
      response.on('close', () => listeners.delete(response));
      tell(response);
    });
  }

  if (own) addModel(own, '/', '/model');
  else {
    const gallery = (await Promise.all(builtInModels().map(loadModel))).map(
      ({ name = '', description = '' }) => ({ name, description }),
    );
    routes.set('/', (response) =>
      send(response, 'text/html', documentOf({ title: 'morula', script, packed: { gallery } })),
    );
    for (const { name } of gallery) addModel(findModel(name), `/models/${name}`, `/models/${name}`);
  }
  const server = createServer((request, response) => void answer(routes, request, response));
  const port = await listen(server, first);
  return {
    url: `http://127.0.0.1:${port}/`,
    async close() {
      for (const model of models) model.close();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
