/* Gives UART 0 the timing of its PL011: bytes take time to leave, and an interrupt comes for four
 * received bytes, or after a silence. */
import { Kind } from './records.js';

/** @typedef {import('./chip.js').Chip} Chip */
/** @typedef {import('./line.js').Line} Line */

const FLAGS = 0x18;
const BUSY = 0x08;
const TX_FULL = 0x20;
const RX_FULL = 0x40;
const TX_EMPTY = 0x80;

const FIFO_SIZE = 32;
const INTERRUPT_LEVEL = 4; // as the SDK sets it
const SILENCE_BITS = 32;
const BYTE_BITS = 10;
const SECOND = 1e9;

export class Uart {
    overruns = 0;
    #chip;
    #uart;
    #line;
    #arrival;
    #silence;
    #freeAt = 0;

    /** @type {number[]} received, but too few for an interrupt */
    #gathered = [];

    /**
     * @param {Chip} chip
     * @param {Line | undefined} line if the host is wired to it
     */
    constructor(chip, line) {
        this.#chip = chip;
        this.#line = line;
        this.#arrival = chip.clock.createAlarm(() => this.#receive());
        this.#silence = chip.clock.createAlarm(() => this.#interrupt());

        const uart = (this.#uart = chip.uart[0]);
        uart.onByte = (byte) => this.#transmit(byte);
        const read = uart.readUint32.bind(uart);
        uart.readUint32 = (offset) =>
            offset === FLAGS ? (read(offset) & ~TX_EMPTY) | this.#transmitFlags() : read(offset);
    }

    /** 0 until it has been set up. */
    get baud() {
        return this.#uart.baudDivider > 0 ? this.#uart.baudRate : 0;
    }

    /** Call it when the line may have more. */
    listen() {
        const next = this.#line?.peek();
        if (next !== undefined) {
            this.#arrival.schedule(Math.max(next.arrival - this.#chip.now, 0));
        }
    }

    /** @param {number} bits */
    #timeOf(bits) {
        return Math.round((bits * SECOND) / this.baud);
    }

    #receive() {
        const bytes = this.#line?.take(this.#chip.now) ?? [];
        if (this.#uart.enabled && this.#uart.rxEnabled) {
            this.#gathered.push(...bytes);
            const isEnough = this.#gathered.length >= INTERRUPT_LEVEL;
            this.#silence.schedule(isEnough ? 0 : this.#timeOf(SILENCE_BITS));
        }
        this.listen();
    }

    #interrupt() {
        for (const byte of this.#gathered.splice(0)) {
            if (this.#uart.flags & RX_FULL) {
                this.overruns++;
            } else {
                this.#uart.feedByte(byte);
            }
        }
    }

    #transmitFlags() {
        const left = this.#freeAt - this.#chip.now;
        if (left <= 0) {
            return TX_EMPTY;
        }
        const queued = Math.ceil(left / this.#timeOf(BYTE_BITS)) - 1;
        return BUSY | (queued >= FIFO_SIZE ? TX_FULL : 0) | (queued === 0 ? TX_EMPTY : 0);
    }

    /** @param {number} byte */
    #transmit(byte) {
        if (!this.#uart.enabled || this.#transmitFlags() & TX_FULL) {
            this.#chip.blame('wrote a byte that its UART had no room for; mend the firmware');
        }
        this.#freeAt = Math.max(this.#freeAt, this.#chip.now) + this.#timeOf(BYTE_BITS);
        if (this.#line !== undefined) {
            this.#chip.report(Kind.TO_HOST, byte, this.baud);
        }
    }
}
