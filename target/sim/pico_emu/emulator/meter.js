/* Passes on what a metered image says of its work, with the time that has gone by. */
import { Kind } from './records.js';

/** @typedef {import('./chip.js').Chip} Chip */

export const METER_BREAKPOINT = 0x57;
const METER_CYCLES = 8; // two arguments, the call, the breakpoint and the return

/* By exception number: USB, UART 0, and the SDK's first spare one, for TinyUSB's task. */
const LINK_INTERRUPTS = [16 + 5, 16 + 20, 16 + 31];

/**
 * @param {Chip} chip
 * @returns {() => void} for each METER_BREAKPOINT
 */
export function startMeter(chip) {
    let reportedAt = 0;
    let changedAt = 0;
    let linkTime = 0;
    chip.onExceptionChange = (before) => {
        linkTime += LINK_INTERRUPTS.includes(before) ? chip.timeAwake - changedAt : 0;
        changedAt = chip.timeAwake;
    };
    return () => {
        const [kind, amount] = chip.core.registers;
        const time = chip.timeAwake - reportedAt - linkTime - METER_CYCLES * chip.cycleTime;
        chip.records.put(Kind.WORK, time, kind, amount, linkTime);
        reportedAt = chip.timeAwake;
        linkTime = 0;
    };
}
