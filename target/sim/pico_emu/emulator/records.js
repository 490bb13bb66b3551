/* The socket to oledstream-pico-emu. ../records.h says what each record means. */
import { Buffer } from 'node:buffer';
import { readSync, writeSync } from 'node:fs';

export const Kind = Object.freeze({
    FLASH: 0,
    RESET: 1,
    FROM_HOST: 2,
    RUN: 3,
    ANSWER: 4,
    DONE: 5,
    BROKEN: 6,
    TO_HOST: 7,
    ROUTES: 8,
    LEVELS: 9,
    SPI_FORMAT: 10,
    SPI_BYTE: 11,
    I2C_START: 12,
    I2C_BYTE: 13,
    I2C_STOP: 14,
    WORK: 15,
});

/** @typedef {{time: number, kind: number, first: number, second: number}} Incoming */

const SOCKET = 3;
const RECORD_SIZE = 24;
const BUFFER_SIZE = 2048 * RECORD_SIZE;
const KIND_WORD = 2;

/** The other end has gone, which is how every run ends. */
export class Closed extends Error {}

/** Records as this machine's C lays them out. */
class RecordBuffer {
    bytes = new Uint8Array(BUFFER_SIZE);
    words = new Uint32Array(this.bytes.buffer);
    times = new Float64Array(this.bytes.buffer);
    start = 0;
    end = 0;
}

/** @param {() => number} move reads or writes the socket, and returns the count */
function moved(move) {
    let count;
    try {
        count = move();
    } catch (cause) {
        throw new Closed('the socket failed', { cause });
    }
    if (count === 0) {
        throw new Closed();
    }
    return count;
}

/** @param {Uint8Array} bytes */
function writeAll(bytes) {
    for (let sent = 0; sent < bytes.length; ) {
        sent += moved(() => writeSync(SOCKET, bytes, sent));
    }
}

export class Records {
    #input = new RecordBuffer();
    #output = new RecordBuffer();

    /**
     * @param {number} kind
     * @param {number} time
     */
    put(kind, time, first = 0, second = 0, third = 0) {
        const output = this.#output;
        const word = output.end / Uint32Array.BYTES_PER_ELEMENT + KIND_WORD;
        output.times[output.end / Float64Array.BYTES_PER_ELEMENT] = time;
        output.words[word] = kind;
        output.words[word + 1] = first;
        output.words[word + 2] = second;
        output.words[word + 3] = third;
        output.end += RECORD_SIZE;
        if (output.end === BUFFER_SIZE) {
            this.#flush();
        }
    }

    /** @param {string} text */
    putComplaint(text) {
        const bytes = Buffer.from(text);
        this.put(Kind.BROKEN, 0, bytes.length);
        this.#flush();
        writeAll(bytes);
    }

    /**
     * Flushes, and waits.
     * @returns {Incoming}
     */
    get() {
        const input = this.#input;
        while (input.end - input.start < RECORD_SIZE) {
            this.#flush();
            input.bytes.copyWithin(0, input.start, input.end);
            input.end -= input.start;
            input.start = 0;
            input.end += moved(() => readSync(SOCKET, input.bytes.subarray(input.end)));
        }
        const word = input.start / Uint32Array.BYTES_PER_ELEMENT + KIND_WORD;
        const time = input.times[input.start / Float64Array.BYTES_PER_ELEMENT];
        input.start += RECORD_SIZE;
        const { words } = input;
        return { time, kind: words[word], first: words[word + 1], second: words[word + 2] };
    }

    #flush() {
        writeAll(this.#output.bytes.subarray(0, this.#output.end));
        this.#output.end = 0;
    }
}
