/* Makes SPI 0 take as long over each byte as its PL022 does. */
import { Kind } from './records.js';

/** @typedef {import('./chip.js').Chip} Chip */

const SPI_ADDRESS = 0x4003c000;
const BLOCK_MASK = ~0x3fff;
const CONTROL = 0x00;
const CONTROL_POLARITY = 0x40;
const CONTROL_PHASE = 0x80;
const DMA_CONTROL = 0x24;
const DMA_BOTH_WAYS = 0x03;

/* In half cycles. With phase 0 it pulses its own chip select between bytes, wired or not. */
const BYTE = 16;
const PHASE_0_GAP = 3;
const START_DELAY = 2;

const SECOND = 1e9;

export class Spi {
    #chip;
    #halfCycle = 0;
    #gap = 0;
    #freeAt = -1;

    /** @param {Chip} chip */
    constructor(chip) {
        this.#chip = chip;
        const spi = chip.spi[0];
        const end = chip.clock.createAlarm(() => spi.completeTransmit(0));
        let waitingByte = 0;
        /** @param {number} byte */
        const send = (byte) => {
            const time = (BYTE + this.#gap) * this.#halfCycle;
            chip.report(Kind.SPI_BYTE, byte);
            this.#freeAt = chip.now + time;
            end.schedule(time);
        };
        const start = chip.clock.createAlarm(() => send(waitingByte));
        spi.onTransmit = (byte) => {
            if (chip.now === this.#freeAt) {
                send(byte);
            } else {
                this.#checkSetUp();
                waitingByte = byte;
                start.schedule(START_DELAY * this.#halfCycle);
            }
        };
    }

    /** @param {number} address of a register that has been written */
    follow(address) {
        const spi = this.#chip.spi[0];
        if ((address & BLOCK_MASK) === SPI_ADDRESS && spi.clockFrequency > 0) {
            const control = spi.readUint32(CONTROL);
            const phase = control & CONTROL_PHASE;
            this.#halfCycle = Math.round(SECOND / spi.clockFrequency / 2);
            this.#gap = phase ? 0 : PHASE_0_GAP;
            this.#chip.report(Kind.SPI_FORMAT, this.#halfCycle, control & CONTROL_POLARITY, phase);
        }
    }

    #checkSetUp() {
        const spi = this.#chip.spi[0];
        if (!spi.enabled || spi.dataBits !== 8 || spi.readUint32(DMA_CONTROL) !== DMA_BOTH_WAYS) {
            this.#chip.blame('used SPI before it was set up for bytes and DMA; mend the firmware');
        }
    }
}
