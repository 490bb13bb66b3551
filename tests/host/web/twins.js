/* Plays the same frames on a virtual clock twice: in Chromium, and in the native build. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

import { argumentsOf } from '../../../host/web/site/program.js';
import { BUILD, SITE, ffmpeg } from './harness.js';

/** @import { Options, Report } from '../../../host/web/site/messages.js' */
/** @typedef {{ report: Report, wire: Buffer }} Run */

const MAX_OUTPUT = 1 << 28;

/**
 * @param {string} clip
 * @param {{ width: number, height: number }} size
 * @param {number} count
 */
export function framesOf(clip, { width, height }, count) {
    const filters = `fps=30,scale=${width}:${height},format=rgb24`;
    return ffmpeg(['-i', clip, '-vf', filters, '-frames:v', `${count}`, '-f', 'rawvideo', '-']);
}

/** @param {Options} options */
function wordsFor(options) {
    return ['play', ...argumentsOf({ ...options, fast: true })];
}

/**
 * @param {Buffer} frames
 * @param {Options} options
 * @returns {Run}
 */
export function playNatively(frames, options) {
    const settings = { input: frames, maxBuffer: MAX_OUTPUT };
    const run = spawnSync(join(BUILD, 'native_twin'), wordsFor(options), settings);
    assert.equal(run.status, 0, `native_twin failed: ${run.error ?? run.stdout}`);
    const text = run.stdout.toString();
    return { report: JSON.parse(text.slice(text.lastIndexOf('{'))), wire: run.stderr };
}

/**
 * Gives the page play() and wire(). The module is kept, so that later runs have its optimised code.
 * @param {{ site: string, words: string[] }} job
 */
async function prepare({ site, words }) {
    /** @type {import('../../../host/web/site/program.js')} */
    const { Program, SourceStatus, loadProgram } = await import(`${site}program.js`);
    const module = Reflect.get(window, 'compiled') ?? (await loadProgram());
    Reflect.set(window, 'compiled', module);
    const frames = new Uint8Array(await (await fetch(`${site}frames.rgb`)).arrayBuffer());
    /** @type {Uint8Array<ArrayBuffer>[]} */
    const wire = [];
    let taken = 0;
    /** @type {unknown} */
    let last;
    const program = new Program(module, {
        receive: (message) => (last = message),
        tap: (bytes) => wire.push(bytes.slice()),
        takeFrame(fields, rgb) {
            if (taken * rgb.length === frames.length) {
                return SourceStatus.ENDED;
            }
            fields.set([1 / 30, taken / 30, 0]);
            rgb.set(frames.subarray(taken * rgb.length, ++taken * rgb.length));
            return SourceStatus.READY;
        },
    });
    Reflect.set(window, 'play', async () => {
        const beganAt = performance.now();
        await program.run(words);
        return { last, seconds: (performance.now() - beganAt) / 1000 };
    });
    Reflect.set(window, 'wire', () => wire.join());
}

/** @param {import('playwright-core').CDPSession} session */
async function threadTime(session) {
    const { metrics } = await session.send('Performance.getMetrics');
    return metrics.find(({ name }) => name === 'ThreadTime')?.value ?? NaN;
}

/**
 * A page has only the wall clock, so the time for encoding is scaled by the share of the whole run
 * for which its thread had a CPU.
 * @param {import('playwright-core').Page} page
 * @param {Buffer} frames
 * @param {Options} options
 * @returns {Promise<Run>}
 */
export async function playInBrowser(page, frames, options) {
    if (!page.url().startsWith(SITE)) {
        await page.route('**/empty.html', (route) =>
            route.fulfill({ contentType: 'text/html', body: '<link rel=icon href=icon.svg>' }),
        );
        await page.goto(`${SITE}empty.html`);
    }
    await page.route('**/frames.rgb', (route) => route.fulfill({ body: frames }), { times: 1 });
    await page.evaluate(prepare, { site: SITE, words: wordsFor(options) });
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable');
    const before = await threadTime(session);
    const { last, seconds } = await page.evaluate(() => Reflect.get(window, 'play')());
    const share = Math.min(((await threadTime(session)) - before) / seconds, 1);
    await session.detach();
    assert.equal(last.type, 'report', last.text);
    const wire = await page.evaluate(() => Reflect.get(window, 'wire')());
    return {
        report: { ...last, encodeTime: last.encodeTime * share },
        wire: Buffer.from(wire.split(',').map(Number)),
    };
}
