/* Serves the site of the build folder that is the first argument, and opens it in Chromium. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { serve } from '../../../host/web/serve.js';

/** @import { Page } from 'playwright-core' */

export const BUILD = resolve(process.argv[2] ?? 'build');
export const DEMO = join(BUILD, 'web/demo.mp4');
export const PANEL = Object.freeze({ width: 96, height: 64 });

const DEADLINE_MS = 120000; // only ends a hang
const LOOK_EVERY_MS = 150;
const MAX_OUTPUT = 1 << 30;
const FLAGS = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
];

/** @type {import('playwright-core')} */
const playwright = createRequire(join(BUILD, 'npm/'))('playwright-core');

export const scratch = mkdtempSync(join(tmpdir(), 'oledstream-web-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const { url, server } = await serve(join(BUILD, 'web'));
server.unref();
export const SITE = url;

/** @param {Record<string, string>} variables  for its environment */
export function launch(variables = {}) {
    const executablePath =
        process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    const env = { ...process.env, ...variables };
    return playwright.chromium.launch({ executablePath, env, args: FLAGS, timeout: DEADLINE_MS });
}

/**
 * Fails if the page has had an error, or has asked for anything outside its folder.
 * @param {import('playwright-core').Browser} browser
 * @param {(page: Page) => Promise<void>} use
 */
export async function withPage(browser, use) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 700 } });
    context.setDefaultTimeout(DEADLINE_MS);
    /** @type {string[]} */
    const faults = [];
    context.on('weberror', (error) => faults.push(String(error.error())));
    context.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
    context.on('request', (request) => {
        if (!request.url().startsWith(SITE) && !request.url().startsWith('blob:')) {
            faults.push(`it asked for ${request.url()}`);
        }
    });
    const page = await context.newPage();
    try {
        await use(page);
    } catch (error) {
        console.error(await page.locator('#status, #notices').allInnerTexts(), faults);
        throw error;
    } finally {
        await context.close();
    }
    assert.deepEqual(faults, []);
}

/**
 * Repeats a check until it no longer throws.
 * @param {() => unknown} check
 */
export async function eventually(check) {
    const deadline = Date.now() + Number(process.env.DEADLINE_MS ?? DEADLINE_MS);
    for (;;) {
        try {
            return await check();
        } catch (error) {
            if (Date.now() > deadline) {
                throw error;
            }
        }
        await sleep(LOOK_EVERY_MS);
    }
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {RegExp} pattern
 */
export function untilText(page, selector, pattern) {
    return eventually(async () => assert.match(await page.innerText(selector), pattern));
}

/**
 * @param {string[]} words
 * @param {Uint8Array} [input]
 */
export function ffmpeg(words, input) {
    const settings = { input, maxBuffer: MAX_OUTPUT };
    return execFileSync('ffmpeg', ['-v', 'error', '-y', ...words], settings);
}

/**
 * @param {string} name  whose extension chooses the format
 * @param {Uint8Array[]} frames  RGB
 * @param {{ width: number, height: number, fps?: number }} shape
 * @returns {string} the file's path
 */
export function writePictures(name, frames, { width, height, fps = 30 } = PANEL) {
    const input = `-f rawvideo -pix_fmt rgb24 -s ${width}x${height} -r ${fps} -i -`.split(' ');
    const animation = name.endsWith('.gif')
        ? ['-vf', 'split[a][b];[a]palettegen[p];[b][p]paletteuse']
        : ['-f', 'apng'];
    const format = frames.length > 1 ? animation : [];
    const path = join(scratch, name);
    ffmpeg([...input, ...format, path], Buffer.concat(frames));
    return path;
}

/**
 * @param {(x: number, y: number) => number[]} colourAt
 * @param {{ width: number, height: number }} size
 */
export function paint(colourAt, { width, height } = PANEL) {
    const rgb = Buffer.alloc(width * height * 3);
    for (let i = 0; i < width * height; i++) {
        rgb.set(colourAt(i % width, Math.floor(i / width)), i * 3);
    }
    return rgb;
}

/**
 * @param {Page} page
 * @returns {Promise<Buffer>} the RGB pixels that the page gives as the panel's
 */
export async function panelOnPage(page) {
    const panel = page.locator('#panel');
    const text = await panel.evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
        const rgba = canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height).data;
        return String(rgba?.filter((_, i) => i % 4 !== 3));
    });
    return Buffer.from(text.split(',').map(Number));
}

/**
 * @param {() => Buffer | Promise<Buffer>} look
 * @param {Buffer} wanted
 */
export function untilPicture(look, wanted) {
    return eventually(async () => {
        const seen = await look();
        const wrong = wanted.filter((value, i) => value !== seen[i]).length;
        assert.ok(seen.equals(wanted), `${wrong} of ${wanted.length} bytes are wrong`);
    });
}
