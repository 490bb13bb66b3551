/* On a virtual clock, the page sends the very bytes that the native build does. */
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { DEMO, PANEL, launch, withPage } from './harness.js';
import { framesOf, playInBrowser, playNatively } from './twins.js';

const FRAMES = 40;
const MIN_BYTES = 3000;
const CASES = [
    { codec: 'motion', size: PANEL, options: { board: 'nexys4', baud: 115200 } },
    // At this rate the board's queue fills, so its size matters to the byte.
    { codec: 'tiles ahead', size: PANEL, options: { board: 'nexys4', baud: 2000000 } },
    { codec: 'tiles', size: PANEL, options: { board: 'uno', baud: 500000, brightness: 40 } },
    {
        codec: 'pages',
        size: { width: 64, height: 128 },
        options: { board: 'pico', baud: 0, panel: 'ssd1306-i2c', turns: 1 },
    },
];

test('the wire bytes are those of the native build', async (t) => {
    const browser = await launch();
    t.after(() => browser.close());
    await withPage(browser, async (page) => {
        for (const { codec, size, options } of CASES) {
            const frames = framesOf(DEMO, size, FRAMES);
            const native = playNatively(frames, options);
            const web = await playInBrowser(page, frames, options);
            assert.equal(web.report.framesIn, FRAMES);
            assert.ok(native.wire.length > MIN_BYTES);
            const at = native.wire.findIndex((byte, i) => byte !== web.wire[i]);
            assert.ok(web.wire.equals(native.wire), `${codec} differs from byte ${at} on`);
        }
    });
});
