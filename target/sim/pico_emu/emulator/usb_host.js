/* The PC's end of USB: it finds the chip's serial port as an operating system would, and then
 * moves bytes. It tries 14 packets in each millisecond, which is 896 kB/s if none is refused. */
import { Buffer } from 'node:buffer';

import { Kind } from './records.js';
import { IN, PACKET_SIZE, UsbDevice } from './usb_device.js';

/** @typedef {import('./chip.js').Chip} Chip */
/** @typedef {import('./line.js').Line} Line */
/** @typedef {{type: number, code: number}} Request */

/**
 * @template T
 * @typedef {import('./usb_device.js').Timed<T>} Timed
 */

const TURN_TIME = Math.floor(1e6 / 14);
const REQUEST_TURNS = 700; // the 50 ms that the standard allows

const GET_DESCRIPTOR = { type: IN, code: 6 };
const SET_ADDRESS = { type: 0, code: 5 };
const SET_CONFIGURATION = { type: 0, code: 9 };
const SET_LINE_CODING = { type: 0x21, code: 0x20 };
const SET_CONTROL_LINES = { type: 0x21, code: 0x22 };
const DTR_AND_RTS = 3;
const DATA_BITS = 8;
const DELIMITER = 0;
const PAUSE_BITS = 20;
const SECOND = 1e9;

const Descriptor = Object.freeze({ DEVICE: 1, CONFIGURATION: 2, STRING: 3, ENDPOINT: 5 });
const LONGEST_DESCRIPTOR = 255;
const DEVICE_STRINGS_AT = [14, 15, 16];
const ENDPOINT_ADDRESS_AT = 2;
const ENDPOINT_KIND_AT = 3;
const BULK = 2;

/**
 * @param {number[]} configuration
 * @returns {number[]} their addresses
 */
function bulkEndpoints(configuration) {
    const endpoints = [];
    for (let at = 0; configuration[at] > 0; at += configuration[at]) {
        const descriptor = configuration.slice(at, at + configuration[at]);
        if (descriptor[1] === Descriptor.ENDPOINT && descriptor[ENDPOINT_KIND_AT] === BULK) {
            endpoints.push(descriptor[ENDPOINT_ADDRESS_AT]);
        }
    }
    return endpoints;
}

export class UsbHost {
    #chip;
    #line;
    #device;
    #baud = 0;
    #gatheredAt = 0;

    /** @type {number[]} */
    #packet = [];

    /**
     * @param {Chip} chip
     * @param {Line} line
     */
    constructor(chip, line) {
        this.#chip = chip;
        this.#line = line;
        const steps = this.#serve();
        const alarm = chip.clock.createAlarm(() => alarm.schedule(steps.next().value));
        this.#device = new UsbDevice(chip, () => alarm.schedule(TURN_TIME));
    }

    /** @returns {Timed<never>} */
    *#serve() {
        const [output, input] = yield* this.#enumerate();
        this.#line.take(this.#chip.now); // there was no port to write those to

        for (;;) {
            yield* this.#followBaud();
            const turnEnd = this.#chip.now + TURN_TIME;
            if (this.#gatherPacket() && (yield* this.#device.write(output, this.#packet))) {
                this.#packet = [];
            }
            for (const byte of (yield* this.#device.read(input)) ?? []) {
                this.#chip.report(Kind.TO_HOST, byte, this.#baud);
            }
            yield Math.max(turnEnd - this.#chip.now, 0);
        }
    }

    /**
     * A PC cuts each write into full packets. The simulated line brings the bytes one by one, so
     * here a write ends at a delimiter or a pause.
     * @returns {boolean} whether there is a packet to send
     */
    #gatherPacket() {
        const { now } = this.#chip;
        const packet = this.#packet;
        const more = this.#line.take(now, PACKET_SIZE - packet.length);
        if (more.length > 0) {
            packet.push(...more);
            this.#gatheredAt = now;
        }
        const hasPaused = now - this.#gatheredAt > (PAUSE_BITS * SECOND) / this.#baud;
        const hasEnded = packet.includes(DELIMITER) || (hasPaused && packet.length > 0);
        return hasEnded || packet.length === PACKET_SIZE;
    }

    /** @returns {Timed<[output: number, input: number]>} the serial port's endpoints */
    *#enumerate() {
        yield* this.#send(SET_ADDRESS, 1);
        const device = yield* this.#describe(Descriptor.DEVICE);
        for (const index of [0, ...DEVICE_STRINGS_AT.map((at) => device[at])]) {
            yield* this.#describe(Descriptor.STRING, index);
        }
        const endpoints = bulkEndpoints(yield* this.#describe(Descriptor.CONFIGURATION));
        const output = endpoints.find((address) => !(address & IN));
        const input = endpoints.find((address) => address & IN);
        if (output === undefined || input === undefined) {
            return this.#chip.blame('has no USB serial port; give an image like pico.uf2');
        }
        yield* this.#send(SET_CONFIGURATION, 1);
        yield* this.#send(SET_CONTROL_LINES, DTR_AND_RTS);
        return [output, input];
    }

    *#followBaud() {
        const next = this.#line.peek();
        if (next !== undefined && next.arrival <= this.#chip.now && next.baud !== this.#baud) {
            this.#baud = next.baud;
            const coding = Buffer.from([0, 0, 0, 0, 0, 0, DATA_BITS]);
            coding.writeUInt32LE(next.baud);
            yield* this.#send(SET_LINE_CODING, 0, [...coding]);
        }
    }

    /**
     * @param {number} type
     * @returns {Timed<number[]>}
     */
    *#describe(type, index = 0) {
        yield* this.#setUp(GET_DESCRIPTOR, (type << 8) | index, LONGEST_DESCRIPTOR);
        const bytes = [];
        let packet;
        do {
            packet = yield* this.#insist(() => this.#device.read(IN));
            bytes.push(...packet);
        } while (packet.length === PACKET_SIZE);
        yield* this.#insist(() => this.#device.write(0, []));

        const size = type === Descriptor.CONFIGURATION ? bytes[2] : bytes[0];
        if (bytes[1] !== type || bytes.length !== size) {
            this.#chip.blame(`gave a malformed USB descriptor of type ${type}; mend the firmware`);
        }
        return bytes;
    }

    /**
     * @param {Request} request
     * @param {number} value
     * @param {number[]} data
     */
    *#send(request, value, data = []) {
        yield* this.#setUp(request, value, data.length);
        if (data.length > 0) {
            yield* this.#insist(() => this.#device.write(0, data));
        }
        yield* this.#insist(() => this.#device.read(IN));
    }

    /**
     * @param {Request} request
     * @param {number} value
     * @param {number} size
     */
    *#setUp({ type, code }, value, size) {
        yield TURN_TIME;
        yield* this.#device.setUp(Uint8Array.of(type, code, value, value >> 8, 0, 0, size, 0));
    }

    /**
     * @template T
     * @param {() => Timed<T | false | undefined>} attempt
     * @returns {Timed<T>}
     */
    *#insist(attempt) {
        for (let turn = 0; turn < REQUEST_TURNS; turn++) {
            yield TURN_TIME;
            const result = yield* attempt();
            if (result) {
                return result;
            }
        }
        return this.#chip.blame('did not answer a USB request in time; mend the firmware');
    }
}
