/* Takes a UF2 file as the RP2040's drive does. */
import { readFileSync } from 'node:fs';

import { Complaint, FLASH_ADDRESS, FLASH_SIZE } from './chip.js';

const BLOCK_SIZE = 512;
const PAGE_SIZE = 256;
const At = Object.freeze({
    FLAGS: 8,
    ADDRESS: 12,
    SIZE: 16,
    NUMBER: 20,
    TOTAL: 24,
    FAMILY: 28,
    DATA: 32,
});
const MAGIC = [
    [0, 0x0a324655],
    [4, 0x9e5d5157],
    [BLOCK_SIZE - 4, 0x0ab16f30],
];
const HAS_FAMILY = 0x2000;
const RP2040_FAMILY = 0xe48bff56;

/**
 * @param {import('node:buffer').Buffer} block
 * @param {number} number
 * @param {number} total
 * @returns {string | undefined} what is wrong with it
 */
function faultOf(block, number, total) {
    /** @type {(at: number) => number} */
    const word = (at) => block.readUInt32LE(at);
    if (block.length < BLOCK_SIZE || MAGIC.some(([at, magic]) => word(at) !== magic)) {
        return 'is not a UF2 file';
    }
    if (word(At.FLAGS) !== HAS_FAMILY || word(At.FAMILY) !== RP2040_FAMILY) {
        return 'is not for the RP2040';
    }
    const offset = (word(At.ADDRESS) - FLASH_ADDRESS) >>> 0;
    if (offset >= FLASH_SIZE || offset % PAGE_SIZE !== 0 || word(At.SIZE) !== PAGE_SIZE) {
        return 'has a block that is no page of the flash';
    }
    return word(At.NUMBER) === number && word(At.TOTAL) === total ? undefined : 'is not whole';
}

/** @param {string} path */
function read(path) {
    try {
        return readFileSync(path);
    } catch (error) {
        const { code } = /** @type {NodeJS.ErrnoException} */ (error);
        throw new Complaint(`cannot read ${path} (${code}); give an image like pico.uf2`);
    }
}

/**
 * @param {string} path
 * @returns {Uint8Array} the whole flash
 */
export function flashFromUf2(path) {
    const file = read(path);
    const flash = new Uint8Array(FLASH_SIZE).fill(0xff);
    const total = Math.max(Math.ceil(file.length / BLOCK_SIZE), 1);
    for (let number = 0; number < total; number++) {
        const block = file.subarray(number * BLOCK_SIZE, (number + 1) * BLOCK_SIZE);
        const fault = faultOf(block, number, total);
        if (fault !== undefined) {
            throw new Complaint(`${path} ${fault}; give an image like pico.uf2`);
        }
        const offset = block.readUInt32LE(At.ADDRESS) - FLASH_ADDRESS;
        flash.set(block.subarray(At.DATA, At.DATA + PAGE_SIZE), offset);
    }
    return flash;
}
