/* Works each control of the page, on a simulated board, and judges by the panel model's pixels. */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

import {
    BUILD, DEMO, SITE, eventually, ffmpeg, launch, paint, panelOnPage, scratch, untilPicture,
    untilText, withPage, writePictures,
} from './harness.js';

/** @import { Page } from 'playwright-core' */

const BLACK = [0, 0, 0];
const RED = [255, 0, 0];
const GREEN = [0, 255, 0];
const BLUE = [0, 0, 255];
const WHITE = [255, 255, 255];
const TINY = { width: 24, height: 16 };

/** @param {number[]} colour */
function plain(colour) {
    return paint(() => colour);
}

/**
 * @param {Page} page
 * @param {Buffer} wanted
 */
function untilPanel(page, wanted) {
    return untilPicture(() => panelOnPage(page), wanted);
}

/**
 * @param {Page} page
 * @param {Record<string, number[]>} colours  by "X,Y"
 */
function untilPixels(page, colours) {
    return eventually(async () => {
        const rgb = await panelOnPage(page);
        for (const [place, colour] of Object.entries(colours)) {
            const [x, y] = place.split(',').map(Number);
            const at = (y * 96 + x) * 3;
            assert.deepEqual([...rgb.subarray(at, at + 3)], colour, `at ${place}`);
        }
    });
}

/**
 * Begins on the Uno, whose codec costs the least CPU time.
 * @param {Page} page
 * @param {string | string[]} files
 */
async function openWith(page, files) {
    await page.route('**/demo.mp4', () => {});
    await page.goto(SITE);
    await page.selectOption('#board', 'uno');
    await page.setInputFiles('#files', files);
}

/** @param {Page} page */
async function demoPlays(page) {
    await page.goto(`${SITE}#demo`);
    await untilText(page, '#status', /^Simulated Nexys 4 · SSD1331 · \w+ codec · [1-9]\d* fps$/);
    await untilText(page, '#quality-meter', /PSNR\s+[2-4]\d\.\d dB/);
    await untilText(page, '#link-meter', /[1-9]\d+ % of 115,200 baud/);
    const first = await panelOnPage(page);
    assert.ok(new Set(first).size > 50);
    await eventually(async () => assert.ok(!first.equals(await panelOnPage(page))));
    await page.keyboard.press('Space');
    await untilText(page, '#status', /paused$/);

    await page.setViewportSize({ width: 320, height: 640 });
    await eventually(async () => {
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
        assert.equal(((await page.locator('#panel').boundingBox())?.width ?? 1) % 96, 0);
    });
}

/** @param {Page} page */
async function transportWorks(page) {
    const frames = [RED, GREEN, BLUE, WHITE].map((colour) => paint(() => colour, TINY));
    await openWith(page, writePictures('slow.gif', frames, { ...TINY, fps: 1 / 100 }));
    await untilPanel(page, plain(RED));
    assert.match(await page.innerText('#time'), /^0:00 \/ 6:40$/);
    await page.click('#play');
    await page.fill('#seek', '250');
    await untilPanel(page, plain(BLUE));
    await page.keyboard.press('ArrowLeft');
    await untilPanel(page, plain(GREEN));

    const quick = [RED, GREEN, BLUE].flatMap((colour) => Array(5).fill(plain(colour)));
    await page.setInputFiles('#files', writePictures('quick.png', quick));
    for (const colour of [BLUE, RED, BLUE]) {
        await untilPanel(page, plain(colour)); // it loops
    }
    await page.click('#play');
    await untilText(page, '#status', /paused$/);
    const pausedAt = await page.inputValue('#seek');
    await sleep(700);
    assert.equal(await page.inputValue('#seek'), pausedAt);
    await page.click('#loop');
    await page.click('#play');
    await untilText(page, '#status', /ended/);
    assert.ok(plain(BLUE).equals(await panelOnPage(page)));
    await page.fill('#seek', '0.25');
    await untilPanel(page, plain(GREEN));
}

/** @param {Page} page */
async function pictureSettingsWork(page) {
    const size = { width: 64, height: 64 };
    const bands = paint((x, y) => (y < 8 ? WHITE : x < 32 ? RED : BLUE), size);
    await openWith(page, writePictures('bands.png', [bands], size));
    await untilPixels(page, { '2,32': BLACK, '20,2': WHITE, '20,32': RED, '76,32': BLUE });
    await page.check('[value=cover]');
    await untilPixels(page, { '2,32': RED, '20,2': RED, '93,32': BLUE });
    await page.check('[value=stretch]');
    await untilPixels(page, { '2,32': RED, '20,2': WHITE, '93,32': BLUE });
    await page.getByLabel('90°').check();
    await untilPixels(page, { '93,32': WHITE, '40,4': RED, '40,60': BLUE });

    await page.selectOption('#panel-type', 'ssd1306-i2c');
    await untilText(page, '#quality-meter', /Exact pixels\s+100 %/i);
    await untilText(page, '#panel-size', /128 × 64/);
    await page.fill('#panel-keys', 'size=1x1');
    await page.keyboard.press('Enter');
    await untilText(page, '#notices', /not made in 1x1. Choose from 128x64/);
    assert.doesNotMatch(await page.innerText('#notices'), /--/);
    await page.fill('#panel-keys', 'size=128x32');
    await page.keyboard.press('Enter');
    await untilText(page, '#panel-size', /128 × 32/);
    assert.equal(await page.innerText('#notices'), '');
}

/** @param {Page} page */
async function linkSettingsWork(page) {
    await openWith(page, writePictures('red.png', [plain(RED)]));
    await page.focus('#baud');
    await page.keyboard.press('End');
    await untilText(page, '#link-meter', /of 1,000,000 baud/);
    await page.keyboard.press('Home');
    await untilText(page, '#link-meter', /of 9,600 baud/);
    await page.click('#test-link');
    await untilText(page, '#link-verdict', /firmware’s echo. The recommended rate is \d/);
    assert.equal(await page.locator('#rates tr').count(), 4);
    await untilText(page, '#rates tr >> nth=0', /115,200\s+1[01]\.\d kB\/s.*Clean/);
    await page.keyboard.press('Escape');
    await untilText(page, '#status', /fps$/);
}

/** @param {Page} page */
async function badFilesAreNamed(page) {
    const hostile = join(scratch, '<img src=x onerror=alert(1)>.mp4');
    writeFileSync(hostile, readFileSync(DEMO).subarray(0, 40));
    const stills = [RED, GREEN].map((colour, i) => writePictures(`${i}.png`, [plain(colour)]));
    await openWith(page, [stills[0], hostile, stills[1]]);
    await untilText(page, '#notices', /“<img src=x onerror=alert\(1\)>.mp4” cannot be played/);
    assert.equal(await page.locator('#notices img').count(), 0);
    await untilText(page, '#status', /fps$/);
    await page.click('#play');
    await untilText(page, '#status', /paused$/);
    const isFirst = (await page.innerText('#source-name')) === '1 of 2 · 0.png';
    await page.click('#next');
    await untilPanel(page, plain(isFirst ? GREEN : RED));
    await page.click('#previous');
    await untilPanel(page, plain(isFirst ? RED : GREEN));

    const song = join(scratch, 'song.wav');
    ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.1', song]);
    await page.setInputFiles('#files', song);
    await untilText(page, '#notices', /“song.wav” cannot be played. It has no picture/);

    const blue = [...readFileSync(writePictures('blue.png', [plain(BLUE)]))];
    await page.evaluate((bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], 'dropped'));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, blue);
    await untilPanel(page, plain(BLUE));
    assert.equal(await page.innerText('#notices'), '');
}

/** @param {Page} page */
async function soundFollowsThePanel(page) {
    const clip = join(scratch, 'tone.mp4');
    ffmpeg('-f lavfi -i color=red:s=96x64:r=10:d=300 -f lavfi -i sine=d=300:r=8000'.split(' ')
        .concat(['-preset', 'ultrafast', clip]));
    const look = () =>
        page.locator('#sound').evaluate((/** @type {HTMLAudioElement} */ audio) => {
            const bar = /** @type {HTMLInputElement} */ (document.getElementById('seek'));
            return { isOn: !audio.paused, time: audio.currentTime, shown: bar.valueAsNumber };
        });
    /** @param {number} after */
    const untilInStep = (after) =>
        eventually(async () => {
            const { isOn, time, shown } = await look();
            assert.ok(isOn && time > after && Math.abs(time - shown) < 0.15, `${time}, ${shown}`);
        });
    const untilSilent = () => eventually(async () => assert.ok(!(await look()).isOn));
    await openWith(page, clip);
    await page.click('h1'); // without which a browser allows no sound
    await untilInStep(0.5);
    await page.fill('#seek', '150');
    await untilInStep(150);
    await page.click('#mute');
    await untilSilent();
    await page.click('#mute');
    await untilInStep(150);
    await page.click('#play');
    await untilSilent();
}

/** @param {Page} page */
async function liveSourcesPlay(page) {
    await openWith(page, writePictures('red.png', [plain(RED)]));
    for (const kind of ['camera', 'screen']) {
        await untilPanel(page, plain(RED));
        await page.click(`#share-${kind}`);
        await untilText(page, '#source-name', new RegExp(`Your ${kind}`));
        await eventually(async () => {
            const rgb = await panelOnPage(page); // Chromium's fake devices show a green card
            const [red, green] = rgb.subarray((48 * 96 + 8) * 3);
            assert.ok(green > red + 50, `${red}, ${green}`);
        });
        await page.setInputFiles('#files', join(scratch, 'red.png'));
    }
}

/** @param {Page} page */
async function plainerBrowserHasTheSimulator(page) {
    await page.addInitScript(() => {
        Reflect.deleteProperty(Navigator.prototype, 'serial');
        Reflect.deleteProperty(window, 'MediaStreamTrackProcessor');
    });
    await openWith(page, writePictures('red.png', [plain(RED)]));
    await untilText(page, '#notices', /no Web Serial.*Chrome, Edge/);
    await untilPanel(page, plain(RED));
    await page.click('#share-camera');
    await eventually(async () => assert.ok((await panelOnPage(page)).some((v, i) => i % 3 && v)));
}

/** @param {Page} page */
async function firmwareIsOffered(page) {
    const built = JSON.parse(readFileSync(join(BUILD, 'web/firmware/images.json'), 'utf8'));
    await page.route('**/demo.mp4', () => {});
    await page.goto(SITE);
    await page.click('#show-firmware');
    const offered = [];
    for (const board of ['pico', 'uno', 'nexys4']) {
        await page.check(`#firmware-dialog [value=${board}]`);
        const section = page.locator(`[data-board=${board}]`);
        await section.locator('img').first().evaluate((/** @type {HTMLImageElement} */ picture) =>
            picture.decode(),
        );
        const links = await section.locator('a:visible').all();
        assert.equal(await section.locator('.missing').isVisible(), links.length === 0);
        for (const link of links) {
            const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
            const name = download.suggestedFilename();
            const image = readFileSync(join(BUILD, 'firmware', name));
            assert.ok(image.equals(readFileSync(await download.path())));
            offered.push(name);
        }
    }
    assert.deepEqual(offered.sort(), Object.keys(built).sort());
}

test('the page', async (t) => {
    const browser = await launch();
    t.after(() => browser.close());
    for (const check of [
        demoPlays,
        transportWorks,
        pictureSettingsWork,
        linkSettingsWork,
        badFilesAreNamed,
        soundFollowsThePanel,
        liveSourcesPlay,
        plainerBrowserHasTheSimulator,
        firmwareIsOffered,
    ]) {
        if (check.name.includes(process.argv[3] ?? '')) {
            await t.test(check.name, () => withPage(browser, check));
        }
    }
});
