import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { messageOf, UserError } from '@headrace/base';
import { readSiteFile } from './site-folder';

const LOOPBACK = '127.0.0.1';
/** Another site's page could reach this server by pointing its own name here. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

const PORT_FAULTS: Record<string, string> = {
  EADDRINUSE: 'another program has it',
  EACCES: 'permission is denied',
};

type Answer = [status: number, body: string | Buffer, type?: string];

function answer(folder: string, { headers, method, url = '' }: IncomingMessage): Answer {
  if (!OWN_HOST.test(headers.host ?? '')) return [403, `Open this site as ${LOOPBACK}.`];
  if (method !== 'GET' && method !== 'HEAD') return [405, 'The site can only be read.'];
  // No path needs an escape, but some programs write one for the tilde.
  const path = url.split('?')[0]!.slice(1).replace(/%7e/gi, '~') || 'index.html';
  try {
    const body = readSiteFile(folder, path);
    return body ? [200, body, TYPES[extname(path)]] : [404, 'The site has no such page.'];
  } catch (error) {
    return [500, messageOf(error)];
  }
}

interface SiteServer {
  url: string;
  close(): void;
}

/** Shows the site in a folder to this machine alone. Port 0 is any free one. */
export async function serveSite(folder: string, port = 0): Promise<SiteServer> {
  const server = createServer((request, response) => {
    const [status, body, type = 'text/plain'] = answer(folder, request);
    response.writeHead(status, {
      allow: 'GET, HEAD',
      'cache-control': 'no-cache',
      'content-type': `${type}; charset=utf-8`,
      // Or a page elsewhere could load the search index as a script.
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    });
    response.end(body);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const fault = PORT_FAULTS[error.code ?? ''];
    if (!fault) throw error;
    throw new UserError(`Cannot serve on port ${port}: ${fault}. Choose another --port.`);
  });
  const { address, port: chosen } = server.address() as AddressInfo;
  return {
    url: `http://${address}:${chosen}/`,
    close: () => server.close().closeAllConnections(),
  };
}
