/* A Pico from one reset to the next: the chip, with all that gives it true timing. */
import { Chip, FLASH_SIZE } from './chip.js';
import { connectI2c } from './i2c.js';
import { Line } from './line.js';
import { METER_BREAKPOINT, startMeter } from './meter.js';
import { Pins } from './pins.js';
import { Rom } from './rom.js';
import { Spi } from './spi.js';
import { Uart } from './uart.js';
import { UsbHost } from './usb_host.js';

/** @typedef {import('./records.js').Records} Records */

export class Board {
    line = new Line();
    #pins;

    /**
     * @param {Records} records
     * @param {{flash: Uint8Array, bootTime: number, isOnUsb: boolean}} options
     */
    constructor(records, { flash, bootTime, isOnUsb }) {
        const chip = (this.chip = new Chip(records, bootTime));
        chip.flash.set(flash);
        const pins = (this.#pins = new Pins(chip));
        const spi = new Spi(chip);
        chip.onRegisterWrite = (address) => {
            pins.follow(address);
            spi.follow(address);
        };
        connectI2c(chip);
        this.uart = new Uart(chip, isOnUsb ? undefined : this.line);
        this.usb = isOnUsb ? new UsbHost(chip, this.line) : undefined;

        const rom = new Rom(chip);
        const meter = startMeter(chip);
        chip.onBreak = (code) => {
            if (code === METER_BREAKPOINT) {
                meter();
            } else if (!rom.onBreakpoint()) {
                chip.blame('stopped at a panic or a failed check; mend the firmware');
            }
        };
        rom.boot();
    }

    get flash() {
        return this.chip.flash.subarray(0, FLASH_SIZE);
    }

    /**
     * @param {number} until
     * @param {number} grounded the pins that are held low from outside
     */
    run(until, grounded) {
        this.#pins.ground(grounded);
        this.uart.listen();
        this.chip.run(until);
    }
}
