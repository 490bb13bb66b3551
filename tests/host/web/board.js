/* oledstream-sim on the first pseudo-terminal, and an SSD1331's picture from its bus log. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

import { BUILD, PANEL, eventually, scratch } from './harness.js';

const DEVICE = '/dev/pts/0';
const LINK = join(scratch, 'board');
const LOG = join(scratch, 'bus.log');

const Command = Object.freeze({ COLUMNS: 0x15, CLEAR: 0x25, ROWS: 0x75, REMAP: 0xa0 });
const DOWN_FIRST = 1;
export const MASTER_CURRENT = 0x87;
const WITH_ONE = [
    0x26, 0x81, 0x82, 0x83, 0x87, 0x8a, 0x8b, 0x8c, 0xa0, 0xa1, 0xa2, 0xa8, 0xad, 0xb0, 0xb1, 0xb3,
    0xbb, 0xbe, 0xfd,
];
/** @type {Record<number, number | undefined>} how many bytes follow a command, by the datasheet */
const OPERANDS = {
    ...Object.fromEntries(WITH_ONE.map((command) => [command, 1])),
    0x15: 2, 0x21: 7, 0x22: 10, 0x23: 6, 0x24: 4, 0x25: 4, 0x27: 5, 0x75: 2, 0xab: 5, 0xb8: 32,
};

/** @param {number} pixel  RGB565 */
export function widen(pixel) {
    const [red, green, blue] = [pixel >> 11, (pixel >> 5) & 63, pixel & 31];
    return [(red << 3) | (red >> 2), (green << 2) | (green >> 4), (blue << 3) | (blue >> 2)];
}

/** What the bytes on the bus have made of the panel. */
class Ssd1331 {
    rgb = Buffer.alloc(PANEL.width * PANEL.height * 3);
    /** @type {Map<number, number[]>} the last operands of each command */
    settings = new Map();
    frames = 0;
    /** @type {number[]} */
    #pending = [];
    #x = 0;
    #y = 0;

    /** @param {number} byte */
    command(byte) {
        this.#pending.push(byte);
        const [command, ...operands] = this.#pending;
        if (operands.length === (OPERANDS[command] ?? 0)) {
            this.#pending = [];
            this.settings.set(command, operands);
            this.#x = command === Command.COLUMNS ? operands[0] : this.#x;
            this.#y = command === Command.ROWS ? operands[0] : this.#y;
            if (command === Command.CLEAR) {
                this.rgb.fill(0);
            }
        }
    }

    /** @param {number} byte */
    data(byte) {
        if (this.#pending.push(byte) < 2) {
            return;
        }
        const [high, low] = this.#pending.splice(0);
        const [left, right] = this.settings.get(Command.COLUMNS) ?? [0, PANEL.width - 1];
        const [top, bottom] = this.settings.get(Command.ROWS) ?? [0, PANEL.height - 1];
        this.rgb.set(widen((high << 8) | low), (this.#y * PANEL.width + this.#x) * 3);
        assert.ok((this.settings.get(Command.REMAP)?.[0] ?? 0) & DOWN_FIRST);
        if (this.#y++ === bottom) {
            this.#y = top;
            this.#x = this.#x === right ? left : this.#x + 1;
        }
    }
}

export class Board {
    /** @type {import('node:child_process').ChildProcess | undefined} */
    #process;
    #panel = new Ssd1331();
    #bytesRead = 0;

    /** @param {string[]} options */
    async plugIn(...options) {
        await eventually(() => assert.ok(!existsSync(DEVICE))); // until the browser has let go
        const words = ['--link', LINK, '--bus-log', LOG, '--quiet', ...options];
        this.#process = spawn(join(BUILD, 'oledstream-sim'), words, { stdio: 'inherit' });
        this.#panel = new Ssd1331();
        this.#bytesRead = 0;
        await eventually(() => assert.equal(readlinkSync(LINK), DEVICE));
    }

    /** Fails if the panel model has complained. */
    async unplug() {
        const child = this.#process;
        this.#process = undefined;
        if (child?.kill()) {
            assert.deepEqual(await once(child, 'exit'), [0, null]);
        }
    }

    get panel() {
        const fresh = readFileSync(LOG).subarray(this.#bytesRead);
        const whole = fresh.subarray(0, fresh.lastIndexOf('\n') + 1);
        this.#bytesRead += whole.length;
        for (const line of whole.toString().split('\n')) {
            const [, kind, hex] = line.split(' ');
            this.#panel.frames += Number(kind === 'F');
            if (kind === 'C' || kind === 'D') {
                const take = kind === 'C' ? 'command' : 'data';
                Buffer.from(hex, 'hex').forEach((byte) => this.#panel[take](byte));
            }
        }
        return this.#panel;
    }
}
