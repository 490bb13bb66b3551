/* Chromium's real Web Serial, to oledstream-sim. Only the dialog in which a user picks the port is
 * left out. Run it through private_ports.sh. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { Board, MASTER_CURRENT, widen } from './board.js';
import {
    BUILD, SITE, eventually, launch, paint, panelOnPage, untilPicture, untilText, withPage,
    writePictures,
} from './harness.js';

/** @import { Page } from 'playwright-core' */

const policies = process.env.PRIVATE_POLICIES;
assert.ok(policies, "run this through private_ports.sh, which hides the machine's own ports");
const policy = { SerialAllowAllPortsForUrls: [new URL(SITE).origin] };
writeFileSync(join(policies, 'serial.json'), JSON.stringify(policy));

// A pattern that slides, in colours that the panel has exactly.
const FRAMES = Array.from({ length: 20 }, (_, shift) =>
    paint((x, y) => widen(((x + shift) * 2053 + (y >> 1) * 97) & 0xffff)),
);
const LAST = FRAMES[FRAMES.length - 1];
const CLIP = writePictures('sliding.png', FRAMES);
const STILL = writePictures('still.png', [FRAMES[0]]);

const board = new Board();

/** @param {Buffer} wanted */
function untilBusShows(wanted) {
    return untilPicture(() => board.panel.rgb, wanted);
}

/**
 * @param {Page} page
 * @param {string} file
 */
async function openWith(page, file) {
    await page.addInitScript(() => {
        navigator.serial.requestPort = async () => (await navigator.serial.getPorts())[0];
    });
    await page.route('**/demo.mp4', () => {});
    await page.goto(SITE);
    assert.equal(await page.evaluate(async () => (await navigator.serial.getPorts()).length), 1);
    await page.selectOption('#board', 'uno');
    await page.setInputFiles('#files', file);
}

/** @param {Page} page */
async function playsToAnExactEnd(page) {
    await board.plugIn();
    await openWith(page, CLIP);
    await page.click('#connect');
    await untilText(page, '#status', /^(?!Simulated).* · SSD1331 · .* fps$/);

    // With the page's own thread stopped, the workers play on.
    const session = await page.context().newCDPSession(page);
    await session.send('Debugger.enable');
    const hasPaused = new Promise((resolve) => session.once('Debugger.paused', resolve));
    await Promise.all([session.send('Debugger.pause'), hasPaused]);
    const before = board.panel.frames;
    await eventually(() => assert.ok(board.panel.frames > before + 90));
    await session.detach();

    await page.click('#loop');
    await untilText(page, '#status', /ended/);
    await untilBusShows(LAST);
    assert.equal(await page.innerText('#notices'), '');
}

/** @param {Page} page */
async function settingsReachTheBoard(page) {
    await board.plugIn();
    await openWith(page, STILL);
    await page.click('#connect');
    await untilBusShows(FRAMES[0]);
    await page.selectOption('#port-baud', '921600');
    await untilText(page, '#link-meter', /of 921,600 baud/);
    await untilPicture(() => panelOnPage(page), FRAMES[0]);

    const current = () => board.panel.settings.get(MASTER_CURRENT)?.[0] ?? NaN;
    const usual = current();
    await page.fill('#brightness', '10');
    await eventually(() => assert.ok(current() < usual));

    await page.click('#test-link');
    await untilText(page, '#link-verdict', /firmware’s echo. The recommended rate is \d/);
    await page.keyboard.press('Escape');
    await page.click('#connect');
    await untilText(page, '#status', /^Simulated.* fps$/);
}

/** @param {Page} page */
async function outlastsUnplugging(page) {
    await board.plugIn();
    await openWith(page, STILL);
    await page.click('#connect');
    await untilBusShows(FRAMES[0]);
    await board.unplug();
    await untilText(page, '#notices', /The board was unplugged/);
    await board.plugIn();
    await untilBusShows(FRAMES[0]);
    assert.equal(await page.innerText('#notices'), '');
}

/** @param {Page} page */
async function tellsOfABusyPortAndAJumper(page) {
    await board.plugIn('--faults', 'jumper');
    const rival = await page.context().newPage();
    await rival.goto(`${SITE}icon.svg`);
    await rival.evaluate(async () => {
        const [port] = await navigator.serial.getPorts();
        Reflect.set(window, 'port', port);
        await port.open({ baudRate: 9600 });
    });
    await openWith(page, STILL);
    await page.click('#connect');
    await untilText(page, '#notices', /The port is busy/);
    await rival.evaluate(() => Reflect.get(window, 'port').close());
    await page.getByText('Try again').click();
    await untilText(page, '#notices', /only echoes what is sent. Take the jumper off/);
    await page.click('#test-link');
    await untilText(page, '#rates', /115,200.*kB\/s/);
}

/**
 * A pseudo-terminal has no DTR, so the test restarts the board itself before each opening.
 * @param {Page} page
 */
async function copesWithABoardThatResets(page) {
    let openings = 0;
    await page.context().route('**/opening', async (route) => {
        openings++;
        await board.unplug();
        await board.plugIn('--board', 'uno', '--faults', 'deaf=0.8');
        await route.fulfill({ body: '' });
    });
    await openWith(page, STILL);
    const worker = page.workers().find((other) => other.url().endsWith('player_worker.js'));
    await worker?.evaluate(() => {
        const open = SerialPort.prototype.open;
        SerialPort.prototype.open = async function (/** @type {SerialOptions} */ options) {
            await fetch('opening');
            return open.call(this, options);
        };
    });
    await page.click('#connect');
    await untilText(page, '#notices', /This board stays at 115,200 baud/);
    await untilBusShows(FRAMES[0]);
    await page.setInputFiles('#files', writePictures('last.png', [LAST]));
    await untilBusShows(LAST);
    assert.equal(openings, 2);
}

test('Web Serial', async (t) => {
    const browser = await launch({ LD_PRELOAD: join(BUILD, 'forget_exclusion.so') });
    t.after(() => browser.close());
    for (const check of [
        playsToAnExactEnd,
        settingsReachTheBoard,
        outlastsUnplugging,
        tellsOfABusyPortAndAJumper,
        copesWithABoardThatResets,
    ]) {
        if (check.name.includes(process.argv[3] ?? '')) {
            await t.test(check.name, () => withPage(browser, check).finally(() => board.unplug()));
        }
    }
});
