/* rp2040js's chip from one reset to the next, on the simulator's clock. It is made to stop at
 * mistakes that rp2040js forgives, and to take time over interrupts. */
import { RP2040, Simulator } from 'rp2040js';

/** @typedef {import('./records.js').Records} Records */

export const FLASH_ADDRESS = 0x10000000;
export const FLASH_SIZE = 2 << 20;
export const RAM_ADDRESS = 0x20000000;
const RAM_SIZE = 264 << 10;
const ROM_SIZE = 16 << 10;

/* The stack has the two banks at the top of RAM, and must leave the lowest kilobyte of them. */
const STACK_BOTTOM = 256 << 10;
const STACK_GUARD = 1024;
const UNWRITTEN = 0xa5;

/* A Cortex-M0+ stacks eight registers for an interrupt, and takes them back. */
const ENTRY_CYCLES = 15;
const RETURN_CYCLES = 10;

const SECOND = 1e9;

/** A fault of the image, or of its file. The message is for the user. */
export class Complaint extends Error {}

/** @param {number} value */
export function hex(value) {
    return (value >>> 0).toString(16).padStart(8, '0');
}

/**
 * This is no private method, because RP2040's constructor reads memory before Chip has those.
 * @param {Chip} chip
 * @param {number} address
 * @param {number} size
 */
function checkAccess(chip, address, size) {
    if (address % size !== 0) {
        chip.blame(`made an unaligned access to ${hex(address)}; mend the firmware`);
    }
    if ((address - FLASH_ADDRESS) >>> 0 < FLASH_SIZE && !chip.isFlashReadable) {
        chip.blame('read its flash while that was being written; mend the firmware');
    }
}

export class Chip extends RP2040 {
    /** @type {(address: number) => void} after each write to a register */
    onRegisterWrite = () => {};

    /** @type {(before: number) => void} after core.IPSR has changed from that */
    onExceptionChange = () => {};

    isFlashReadable = true;
    #cycleTime = 0;
    #stall = 0;
    #slept = 0;
    #end = 0;

    /**
     * @param {Records} records
     * @param {number} bootTime on the simulator's clock
     */
    constructor(records, bootTime) {
        const { clock } = new Simulator();
        super(clock);
        this.time = clock;
        this.records = records;
        this.bootTime = bootTime;
        this.sram.fill(UNWRITTEN);
        this.#followClock();
        this.addClockListener(() => this.#followClock());
        this.#chargeForExceptions();
        this.#heedLog();
    }

    /** On the simulator's clock. */
    get now() {
        return this.bootTime + this.time.nanos;
    }

    get timeAwake() {
        return this.time.nanos - this.#slept;
    }

    /** In whole nanoseconds, so that every time is exact. */
    get cycleTime() {
        return this.#cycleTime;
    }

    /**
     * @param {string} what
     * @returns {never}
     */
    blame(what) {
        const when = (this.now / SECOND).toFixed(6);
        throw new Complaint(`at ${when} s, near ${hex(this.core.PC)}, the Pico's image ${what}`);
    }

    /** @param {number} kind */
    report(kind, first = 0, second = 0, third = 0) {
        this.records.put(kind, this.now, first, second, third);
    }

    /** The CPU is polling for something that only an alarm can change, so skip those loops. */
    spinUntilAlarm() {
        this.#stall = Math.ceil(this.#timeToNextEvent() / this.#cycleTime);
    }

    /** @param {number} until on the simulator's clock */
    run(until) {
        const { core, time } = this;
        const end = until - this.bootTime;
        this.#end = end;
        time.tick(0);
        while (time.nanos < end) {
            if (core.waiting) {
                const sleep = this.#timeToNextEvent();
                this.#slept += sleep;
                time.tick(sleep);
            } else {
                const cycles = core.executeInstruction() + this.#stall;
                this.#stall = 0;
                time.tick(cycles * this.#cycleTime);
            }
        }
        this.#checkStack();
    }

    /**
     * @override
     * @param {number} address
     */
    readUint32(address) {
        const offset = (address - RAM_ADDRESS) >>> 0;
        if (offset < RAM_SIZE && (offset & 3) === 0) {
            return this.sramView.getUint32(offset, true);
        }
        checkAccess(this, address, 4);
        return super.readUint32(address);
    }

    /**
     * @override
     * @param {number} address
     */
    readUint16(address) {
        const offset = (address - RAM_ADDRESS) >>> 0;
        if (offset < RAM_SIZE && (offset & 1) === 0) {
            return this.sramView.getUint16(offset, true);
        }
        checkAccess(this, address, 2);
        return super.readUint16(address);
    }

    /**
     * @override
     * @param {number} address
     */
    readUint8(address) {
        const offset = (address - RAM_ADDRESS) >>> 0;
        if (offset < RAM_SIZE) {
            return this.sram[offset];
        }
        checkAccess(this, address, 1);
        return super.readUint8(address);
    }

    /**
     * @override
     * @param {number} address
     * @param {number} value
     */
    writeUint32(address, value) {
        const offset = (address - RAM_ADDRESS) >>> 0;
        if (offset < RAM_SIZE && (offset & 3) === 0) {
            this.sramView.setUint32(offset, value, true);
            return;
        }
        checkAccess(this, address, 4);
        /* TinyUSB writes through a null pointer for endpoint 0, which a real ROM ignores. */
        if (address >>> 0 >= ROM_SIZE) {
            super.writeUint32(address, value);
            this.onRegisterWrite(address >>> 0);
        }
    }

    /**
     * @override
     * @param {number} address
     * @param {number} value
     */
    writeUint16(address, value) {
        if (address & 1) {
            checkAccess(this, address, 2);
        }
        super.writeUint16(address, value);
    }

    #timeToNextEvent() {
        return Math.min(this.time.nanosToNextAlarm || Infinity, this.#end - this.time.nanos);
    }

    #followClock() {
        this.#cycleTime = Math.round(SECOND / this.clkSys);
    }

    #chargeForExceptions() {
        const { core } = this;
        /** @type {(change: (value: number) => void, cycles: number) => (value: number) => void} */
        const charging = (change, cycles) => (value) => {
            const before = core.IPSR;
            change.call(core, value);
            this.#stall += cycles;
            this.onExceptionChange(before);
        };
        core.exceptionEntry = charging(core.exceptionEntry, ENTRY_CYCLES);
        core.exceptionReturn = charging(core.exceptionReturn, RETURN_CYCLES);
    }

    /** Peripherals warn of each register that is left out; only these two know of faults. */
    #heedLog() {
        const ignore = () => {};
        /** @type {(part: string, message: string) => void} */
        const heed = (part, message) => {
            if (part === 'RP2040' || part === 'CortexM0Core') {
                this.blame(`would crash a real chip: ${message}`);
            }
        };
        this.logger = { debug: ignore, info: ignore, warn: heed, error: heed };
    }

    #checkStack() {
        const guard = this.sram.subarray(STACK_BOTTOM, STACK_BOTTOM + STACK_GUARD);
        if (guard.some((byte) => byte !== UNWRITTEN)) {
            this.blame('has nearly run out of stack; mend the firmware');
        }
    }
}
