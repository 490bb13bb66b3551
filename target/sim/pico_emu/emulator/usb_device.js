/* The chip's USB controller, as a full-speed bus sees it. rp2040js ends a transaction as soon as
 * the firmware offers a buffer; here it happens when the PC asks, and takes its time on the wire.
 * Whatever takes time is a generator that yields nanoseconds. */

/** @typedef {import('./chip.js').Chip} Chip */

/**
 * @template T
 * @typedef {Generator<number, T, void>} Timed
 */

export const PACKET_SIZE = 64;
const OVERHEAD_BYTES = 13; // token, handshake, checksums and gaps
const BYTE_TIME = 8e9 / 12e6;
const FRAME_TIME = 1e6;

const BUFFER_CONTROLS = 0x80;
const LENGTH = 0x3ff;
const AVAILABLE = 0x400;
const STALL = 0x800;
const DATA_1 = 0x2000;
const FULL = 0x8000;

const FRAME_NUMBER = 0x48;
const FRAME_INTERRUPT = 1 << 17;

export const IN = 0x80;

/** @param {number} size */
function transactionTime(size) {
    return Math.round((size + OVERHEAD_BYTES) * BYTE_TIME);
}

/** @param {number} endpoint with its direction */
function controlOffset(endpoint) {
    return BUFFER_CONTROLS + 8 * (endpoint & ~IN) + (endpoint & IN ? 0 : 4);
}

export class UsbDevice {
    #chip;
    #usb;

    /** @type {Map<number, number>} by endpoint: whether its next packet is DATA0 or DATA1 */
    #toggles = new Map();

    /**
     * @param {Chip} chip
     * @param {() => void} onReady once it has been plugged in and reset
     */
    constructor(chip, onReady) {
        this.#chip = chip;
        const usb = (this.#usb = chip.usbCtrl);
        usb.DPRAMUpdated = () => {};
        usb.onUSBEnabled = () => usb.resetDevice();
        usb.onResetReceived = () => {
            this.#startFrames();
            onReady();
        };
    }

    /** @param {Uint8Array} request */
    *setUp(request) {
        yield transactionTime(request.length);
        this.#toggles.set(0, DATA_1).set(IN, DATA_1);
        this.#usb.sendSetupPacket(request);
    }

    /**
     * The bytes cross the wire even if the chip then refuses them.
     * @param {number} endpoint
     * @param {number[]} bytes
     * @returns {Timed<boolean>}
     */
    *write(endpoint, bytes) {
        const room = this.#offered(endpoint);
        yield transactionTime(bytes.length);
        if (room === undefined) {
            return false;
        }
        if (room < bytes.length) {
            this.#chip.blame('offered USB too short a buffer; mend the firmware');
        }
        this.#chip.usbDPRAM.set(bytes, this.#bufferOf(endpoint));
        this.#finish(endpoint, FULL | bytes.length);
        return true;
    }

    /**
     * @param {number} endpoint
     * @returns {Timed<Uint8Array | undefined>}
     */
    *read(endpoint) {
        const size = this.#offered(endpoint);
        if (size === undefined) {
            return undefined;
        }
        const start = this.#bufferOf(endpoint);
        const bytes = this.#chip.usbDPRAM.slice(start, start + size);
        yield transactionTime(size);
        this.#finish(endpoint, size);
        return bytes;
    }

    /**
     * @param {number} endpoint
     * @returns {number | undefined} the size of its buffer, if the firmware has offered one
     */
    #offered(endpoint) {
        const control = this.#chip.usbDPRAMView.getUint32(controlOffset(endpoint), true);
        if (control & STALL) {
            this.#chip.blame('refused a USB request that every PC makes; mend the firmware');
        }
        if (!(control & AVAILABLE)) {
            return undefined;
        }
        if ((control & DATA_1) !== (this.#toggles.get(endpoint) ?? 0)) {
            this.#chip.blame("lost count of USB's data toggle; mend the firmware");
        }
        return control & LENGTH;
    }

    /** @param {number} endpoint */
    #bufferOf(endpoint) {
        return this.#usb['getEndpointBufferOffset'](endpoint & ~IN, !(endpoint & IN));
    }

    /**
     * @param {number} endpoint
     * @param {number} status
     */
    #finish(endpoint, status) {
        const toggle = this.#toggles.get(endpoint) ?? 0;
        this.#toggles.set(endpoint, toggle ^ DATA_1);
        this.#chip.usbDPRAMView.setUint32(controlOffset(endpoint), status | toggle, true);
        this.#usb['indicateBufferReady'](endpoint & ~IN, !(endpoint & IN));
    }

    /** TinyUSB needs their interrupt for erratum E15, and rp2040js has it only as a host. */
    #startFrames() {
        const usb = this.#usb;
        const alarm = this.#chip.clock.createAlarm(() => {
            usb['intRaw'] |= FRAME_INTERRUPT;
            usb['checkInterrupts']();
            alarm.schedule(FRAME_TIME);
        });
        alarm.schedule(FRAME_TIME);
        const read = usb.readUint32.bind(usb);
        usb.readUint32 = (offset) => {
            if (offset === FRAME_NUMBER) {
                usb['intRaw'] &= ~FRAME_INTERRUPT;
                usb['checkInterrupts']();
            }
            return read(offset);
        };
    }
}
