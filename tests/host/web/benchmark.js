/* benchmark.js BUILD [CLIP] measures the web page against the native build; see docs/web.md. */
import { setTimeout as sleep } from 'node:timers/promises';

import { DEMO, PANEL, SITE, launch, untilText, withPage } from './harness.js';
import { framesOf, playInBrowser, playNatively } from './twins.js';

const CLIP = process.argv[3] ?? DEMO;
const FRAMES = 150;
const RUNS = 3; // of which the quickest counts
const REAL_TIME_SECONDS = 12;
const THOUSAND = 1000;
const MAX_RATIO = 2;
const MIN_FPS = 29.5;
const CASES = [
    { size: PANEL, options: { board: 'nexys4', baud: 115200 } },
    { size: PANEL, options: { board: 'uno', baud: 115200 } },
    { size: PANEL, options: { board: 'nexys4', baud: 2000000 } },
    { size: { width: 128, height: 64 }, options: { board: 'uno', baud: 115200, panel: 'ssd1306' } },
];

/** @param {import('playwright-core').Page} page */
async function compareEncoding(page) {
    console.log('| Board, panel, baud | Native, ms a frame | Chromium | Ratio | Same bytes |');
    let isMet = true;
    for (const { size, options } of CASES) {
        const frames = framesOf(CLIP, size, FRAMES);
        let [native, web, isSame] = [Infinity, Infinity, true];
        for (let run = 0; run < RUNS; run++) {
            const here = playNatively(frames, options);
            const there = await playInBrowser(page, frames, options);
            native = Math.min(native, (here.report.encodeTime / here.report.framesIn) * THOUSAND);
            web = Math.min(web, (there.report.encodeTime / there.report.framesIn) * THOUSAND);
            isSame &&= here.wire.equals(there.wire);
        }
        const name = `${options.board}, ${options.panel ?? 'ssd1331'}, ${options.baud}`;
        const figures = [native, web, web / native].map((figure) => figure.toFixed(2));
        console.log(`| ${name} | ${figures.join(' | ')} | ${isSame ? 'yes' : 'NO'} |`);
        isMet &&= isSame && web <= MAX_RATIO * native;
    }
    return isMet;
}

/**
 * The page's own figure is by the wall clock, so it falls if the encoder cannot keep up.
 * @param {import('playwright-core').Page} page
 */
async function measureFrameRate(page) {
    await page.goto(`${SITE}#demo`);
    await untilText(page, '#status', /\d+ fps/);
    if (CLIP !== DEMO) {
        await page.setInputFiles('#files', CLIP);
        await sleep(THOUSAND);
        await untilText(page, '#status', /\d+ fps/);
    }
    await sleep(2 * THOUSAND); // the figure is a mean over that long
    let sum = 0;
    for (let second = 0; second < REAL_TIME_SECONDS; second++) {
        await sleep(THOUSAND);
        sum += Number(await page.innerText('#fps-value'));
    }
    if (process.env.SCREENSHOT) {
        await page.screenshot({ path: process.env.SCREENSHOT });
    }
    const fps = sum / REAL_TIME_SECONDS;
    console.log(`The whole page in real time, 96x64 at 115,200 baud: ${fps.toFixed(1)} fps`);
    return fps >= MIN_FPS;
}

const browser = await launch();
console.log(`Chromium ${browser.version()}`);
for (const measure of [compareEncoding, measureFrameRate]) {
    await withPage(browser, async (page) => {
        if (!(await measure(page))) {
            console.log('That misses the target.');
            process.exitCode = 1;
        }
    });
}
await browser.close();
