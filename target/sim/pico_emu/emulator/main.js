/* main.js IMAGE.uf2 usb|uart runs a Pico for oledstream-pico-emu, until that closes the socket. */
import process from 'node:process';

import { Board } from './board.js';
import { Complaint } from './chip.js';
import { Closed, Kind, Records } from './records.js';
import { flashFromUf2 } from './uf2.js';

/**
 * @param {Records} records
 * @param {Uint8Array} flash
 * @param {boolean} isOnUsb
 */
function serve(records, flash, isOnUsb) {
    let record = records.get();
    for (; record.kind === Kind.FLASH; record = records.get()) {
        flash[record.first] = record.second;
    }
    let board = new Board(records, { flash, bootTime: record.time, isOnUsb });
    let earlierTime = 0;
    let earlierOverruns = 0;
    for (;;) {
        const { kind, time, first, second } = records.get();
        if (kind === Kind.FROM_HOST) {
            board.line.add({ arrival: time, value: first, baud: second });
        } else if (kind === Kind.RUN) {
            board.run(time, first);
            const timeAwake = earlierTime + board.chip.timeAwake;
            const overruns = earlierOverruns + board.uart.overruns;
            records.put(Kind.DONE, timeAwake, board.uart.baud, overruns);
        } else {
            earlierTime += board.chip.timeAwake;
            earlierOverruns += board.uart.overruns;
            board = new Board(records, { flash: board.flash, bootTime: time, isOnUsb });
        }
    }
}

/** @param {Records} records */
function serveUntilBroken(records) {
    const [image, link] = process.argv.slice(2);
    try {
        serve(records, flashFromUf2(image), link === 'usb');
    } catch (error) {
        if (!(error instanceof Complaint)) {
            throw error;
        }
        records.putComplaint(error.message);
    }
    for (;;) {
        records.get(); // the other end may be writing, and would not read the complaint
    }
}

process.on('SIGINT', () => {}); // the simulator has a session to end first
try {
    serveUntilBroken(new Records());
} catch (error) {
    if (!(error instanceof Closed)) {
        throw error;
    }
}
