/* Reports what the chip's pins are given to and what software drives on them, and sets the levels
 * that it reads. */
import { Kind } from './records.js';

/** @typedef {import('./chip.js').Chip} Chip */

/* Each of these blocks has aliases for setting and clearing bits. */
const BLOCK_MASK = ~0x3fff;
const IO_BANK = 0x40014000;
const PADS_BANK = 0x4001c000;
const SIO_OUTPUTS_FIRST = 0xd0000010;
const SIO_OUTPUTS_LAST = 0xd000002c;

/* From the datasheet's table of functions: a function's number, and the pins of its first unit. */
const SPI_0 = { select: 1, pins: 0x00ff00ff };
const UART_0 = { select: 2, pins: 0x300ff00f };
const I2C_0 = { select: 3, pins: 0x33333333 };
const SOFTWARE = { select: 5, pins: 0x3fffffff };

export class Pins {
    #chip;
    #software = 0;
    #driven = 0;
    #high = 0;
    #grounded = 0;

    /** @param {Chip} chip */
    constructor(chip) {
        this.#chip = chip;
        chip.gpio.forEach((pin) => (pin.padValue |= 0x40)); // inputs are enabled after a reset
    }

    /** @param {number} address of a register that has been written */
    follow(address) {
        const block = address & BLOCK_MASK;
        if (address >= SIO_OUTPUTS_FIRST && address <= SIO_OUTPUTS_LAST) {
            this.#reportLevels();
        } else if (block === IO_BANK) {
            this.#software = this.#pinsOf(SOFTWARE);
            const routes = [SPI_0, I2C_0, UART_0].map((unit) => this.#pinsOf(unit));
            this.#chip.report(Kind.ROUTES, ...routes);
            this.#reportLevels();
        } else if (block === PADS_BANK) {
            this.#setInputs();
        }
    }

    /** @param {number} pins those that are held low from outside */
    ground(pins) {
        if (pins !== this.#grounded) {
            this.#grounded = pins;
            this.#setInputs();
        }
    }

    /** An input reads as its pull-up: high with it and low without, so that a missing one shows. */
    #setInputs() {
        for (const pin of this.#chip.gpio) {
            pin.setInputValue(pin.pullupEnabled && !(this.#grounded & (1 << pin.index)));
        }
    }

    /** @param {{select: number, pins: number}} unit */
    #pinsOf(unit) {
        const chosen = this.#chip.gpio.filter((pin) => pin.functionSelect === unit.select);
        return chosen.reduce((pins, pin) => pins | (1 << pin.index), 0) & unit.pins;
    }

    #reportLevels() {
        const { sio } = this.#chip;
        const driven = sio.gpioOutputEnable & this.#software;
        const high = sio.gpioValue & driven;
        if (driven !== this.#driven || high !== this.#high) {
            this.#driven = driven;
            this.#high = high;
            this.#chip.report(Kind.LEVELS, driven, high);
        }
    }
}
