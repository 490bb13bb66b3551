/* Stands in for the boot ROM, of which rp2040js has no copy: it starts the image, and has the
 * functions for the flash. Each function is a breakpoint and a return. */
import { FLASH_SIZE, RAM_ADDRESS } from './chip.js';

/** @typedef {import('./chip.js').Chip} Chip */

const STAGE_2_ADDRESS = 0x20041f00;
const STAGE_2_SIZE = 256;
const CHECKSUM_AT = STAGE_2_SIZE - 4;
const CRC_POLYNOMIAL = 0x04c11db7;

const LOOKUP_POINTER_AT = 0x18;
const FUNCTIONS_AT = 0x100;
const FUNCTION_SIZE = 4;
const BKPT = 0xbe00;
const BX_LR = 0x4770;
const THUMB = 1;

/* Of the Pico's W25Q16JV, with its typical times. */
const SECTOR_SIZE = 4096;
const PAGE_SIZE = 256;
const SECTOR_ERASE_TIME = 45e6;
const PAGE_PROGRAM_TIME = 400e3;

/** @param {Uint8Array} bytes */
function checksumOf(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
        crc ^= byte << 24;
        for (let bit = 0; bit < 8; bit++) {
            crc = crc < 0 ? (crc << 1) ^ CRC_POLYNOMIAL : crc << 1;
        }
    }
    return crc >>> 0;
}

export class Rom {
    #chip;
    #isWriting = false;
    #hasWritten = false;

    /** @type {[code: string, action: () => void][]} */
    #functions = [
        ['', () => this.#lookUp()],
        ['IF', () => {}], // connect the flash
        ['EX', () => (this.#chip.isFlashReadable = false)], // stop reading it as memory
        ['RE', () => this.#erase()],
        ['RP', () => this.#program()],
        ['FC', () => (this.#chip.isFlashReadable = true)], // flush its cache, which comes last
        ['UB', () => this.#chip.blame('restarted as a USB drive; give another baud rate')],
    ];

    /** @param {Chip} chip */
    constructor(chip) {
        this.#chip = chip;
        const rom = new DataView(chip.bootrom.buffer);
        rom.setUint32(0, STAGE_2_ADDRESS, true);
        rom.setUint16(LOOKUP_POINTER_AT, FUNCTIONS_AT | THUMB, true);
        this.#functions.forEach((_, index) => {
            rom.setUint16(FUNCTIONS_AT + index * FUNCTION_SIZE, BKPT, true);
            rom.setUint16(FUNCTIONS_AT + index * FUNCTION_SIZE + 2, BX_LR, true);
        });
    }

    boot() {
        const chip = this.#chip;
        const checksum = checksumOf(chip.flash.subarray(0, CHECKSUM_AT));
        if (checksum !== chip.flashView.getUint32(CHECKSUM_AT, true)) {
            chip.blame('has no boot stage with a right checksum; give an image like pico.uf2');
        }
        chip.sram.set(chip.flash.subarray(0, STAGE_2_SIZE), STAGE_2_ADDRESS - RAM_ADDRESS);
        chip.core.SP = STAGE_2_ADDRESS;
        chip.core.PC = STAGE_2_ADDRESS;
    }

    /** @returns {boolean} whether the breakpoint was the ROM's */
    onBreakpoint() {
        const index = Math.floor((this.#chip.core.PC - FUNCTIONS_AT) / FUNCTION_SIZE);
        const found = this.#functions[index];
        found?.[1]();
        return found !== undefined;
    }

    #lookUp() {
        const { registers } = this.#chip.core;
        const wanted = String.fromCharCode(registers[1] & 0xff, registers[1] >> 8);
        const index = this.#functions.findIndex(([code]) => code === wanted);
        if (index < 0) {
            this.#chip.blame(`wants the ROM's function ${wanted}, which the emulator lacks`);
        }
        registers[0] = (FUNCTIONS_AT + index * FUNCTION_SIZE) | THUMB;
    }

    #erase() {
        const [offset, size] = this.#chip.core.registers;
        const range = this.#range(offset, size, SECTOR_SIZE);
        this.#write(range, (size / SECTOR_SIZE) * SECTOR_ERASE_TIME, () => 0xff);
    }

    #program() {
        const chip = this.#chip;
        const [offset, source, size] = chip.core.registers;
        const range = this.#range(offset, size, PAGE_SIZE);
        const time = (size / PAGE_SIZE) * PAGE_PROGRAM_TIME;
        this.#write(range, time, (old, index) => old & chip.readUint8(source + index));
    }

    /**
     * @param {number} offset
     * @param {number} size
     * @param {number} unit
     */
    #range(offset, size, unit) {
        if (offset % unit !== 0 || size % unit !== 0 || offset + size > FLASH_SIZE) {
            this.#chip.blame('wrote to a range that its flash does not have; mend the firmware');
        }
        return this.#chip.flash.subarray(offset, offset + size);
    }

    /**
     * The CPU stays at the breakpoint, and takes interrupts, until the time is over. Meanwhile only
     * every other byte has changed, which is what a power cut leaves.
     * @param {Uint8Array} range
     * @param {number} time
     * @param {(old: number, index: number) => number} change
     */
    #write(range, time, change) {
        const { core, clock } = this.#chip;
        if (this.#hasWritten) {
            this.#hasWritten = this.#isWriting = false;
            return;
        }
        if (!this.#isWriting) {
            this.#isWriting = true;
            const result = range.map(change);
            range.set(range.map((old, index) => (index % 2 === 0 ? result[index] : old)));
            const finish = () => {
                range.set(result);
                this.#hasWritten = true;
                core.waiting = false;
            };
            clock.createAlarm(finish).schedule(time);
        }
        core.PC -= 2;
        core.waiting = true;
    }
}
