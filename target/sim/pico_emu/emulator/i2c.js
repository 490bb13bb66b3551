/* Makes I2C 0 take the time that its registers ask for, and lets the panel answer it. */
import { Kind } from './records.js';

/** @typedef {import('./chip.js').Chip} Chip */

const Answer = Object.freeze({ ACK: 0, NACK: 1, STUCK: 2 });

const RAW_INTERRUPTS = 0x34;
const TX_EMPTY = 0x10;
const STATUS = 0x70;
const STATUS_FIFO_EMPTY = 0x04;
const SPIKE_LENGTH = 0xa0;

/* SCL is high for its count, the spike filter and 7 clocks, and low for its count and 1. */
const EXTRA_CLOCKS = 8;
const BYTE_CYCLES = 9;

/** @param {Chip} chip */
export function connectI2c(chip) {
    const i2c = chip.i2c[0];
    let isShifting = false;
    let whenDone = () => {};
    const alarm = chip.clock.createAlarm(() => {
        isShifting = false;
        whenDone();
    });

    const cycleTime = () => {
        const clocks = i2c.sclHighPeriod + i2c.sclLowPeriod + i2c.readUint32(SPIKE_LENGTH);
        return (clocks + EXTRA_CLOCKS) * chip.cycleTime;
    };

    /** @type {(cycles: number, action: () => void) => void} */
    const after = (cycles, action) => {
        whenDone = action;
        alarm.schedule(cycles * cycleTime());
    };

    /** @type {(cycles: number, go: (isAcknowledged: boolean) => void) => void} */
    const awaitAnswer = (cycles, go) => {
        const answer = chip.records.get().first;
        isShifting = true;
        after(cycles, () =>
            answer === Answer.STUCK ? i2c.arbitrationLost() : go(answer === Answer.ACK),
        );
    };

    /** @type {(byte: number, go: (isAcknowledged: boolean) => void) => void} */
    const send = (byte, go) => {
        chip.report(Kind.I2C_BYTE, byte, BYTE_CYCLES * cycleTime());
        awaitAnswer(BYTE_CYCLES, go);
    };

    i2c.onStart = () => {
        chip.report(Kind.I2C_START);
        awaitAnswer(1, () => i2c.completeStart());
    };
    i2c.onConnect = (address, mode) => send((address << 1) | mode, (ok) => i2c.completeConnect(ok));
    i2c.onWriteByte = (byte) => send(byte, (ok) => i2c.completeWrite(ok));
    i2c.onStop = () => {
        chip.report(Kind.I2C_STOP);
        after(1, () => i2c.completeStop());
    };

    /* As the SDK sets the controller up, it is empty only once the last byte has left, or after a
     * fault has flushed it. rp2040js says so a byte early, and never after a fault. */
    const read = i2c.readUint32.bind(i2c);
    i2c.readUint32 = (offset) => {
        if (offset !== RAW_INTERRUPTS) {
            return read(offset);
        }
        if (isShifting) {
            chip.spinUntilAlarm();
        }
        const isEmpty = !isShifting && read(STATUS) & STATUS_FIFO_EMPTY;
        return (read(offset) & ~TX_EMPTY) | (isEmpty ? TX_EMPTY : 0);
    };
}
