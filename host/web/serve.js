/* serve.js SITE serves a built site to this machine alone, until Ctrl-C. */
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const HOST = '127.0.0.1';
const FOLDER = '/web/';
const USUAL_PORT = 8000;
const ANY_PORT = 0;
const Status = Object.freeze({ OK: 200, FOUND: 302, NOT_FOUND: 404 });

/** @type {Record<string, string | undefined>} */
const TYPES = {
    '.css': 'text/css',
    '.html': 'text/html',
    '.js': 'text/javascript',
    '.svg': 'image/svg+xml',
    '.txt': 'text/plain',
};

/**
 * @param {string} site
 * @param {import('node:http').IncomingMessage} request
 * @param {import('node:http').ServerResponse} response
 */
async function answer(site, request, response) {
    // A URL's path has no .. in it, and no name of the site needs escaping.
    const path = new URL(`http://${HOST}${request.url}`).pathname;
    if (!path.startsWith(FOLDER)) {
        response.writeHead(Status.FOUND, { location: FOLDER }).end();
        return;
    }
    const name = path.slice(FOLDER.length) || 'index.html';
    const body = await readFile(join(site, name));
    const type = TYPES[extname(name)] ?? 'application/octet-stream';
    response.writeHead(Status.OK, { 'content-type': type, 'cache-control': 'no-cache' }).end(body);
}

/**
 * @param {string} site
 * @param {number} port
 * @returns {Promise<{ url: string, server: import('node:http').Server }>}
 */
export function serve(site, port = ANY_PORT) {
    const server = createServer((request, response) => {
        answer(site, request, response).catch(() => response.writeHead(Status.NOT_FOUND).end());
    });
    return new Promise((resolve, reject) => {
        server.once('error', reject).listen(port, HOST, () => {
            const address = /** @type {import('node:net').AddressInfo} */ (server.address());
            resolve({ url: `http://${HOST}:${address.port}${FOLDER}`, server });
        });
    });
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
    const site = process.argv[2];
    const { url } = await serve(site, USUAL_PORT).catch(() => serve(site));
    console.log(`Open ${url}#demo in Chrome or Edge. Ctrl-C stops the server.`);
}
