/* A Web Serial port, as the C wants one: reads and writes that never wait. */

export const GREETING_BAUD = 115200;

const PORT_GONE = -1;
const BUFFER_SIZE = 16384;
const MAX_CHUNKS_KEPT = 1024;
const DRIVER_TIMEOUT_MS = 10000; // Bluetooth can take this long to connect
const LOOK_EVERY_MS = 500;
const LET_GO_MS = 50;

/** @param {number} milliseconds */
function sleep(milliseconds) {
    return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * @param {Promise<unknown>} work
 * @returns {Promise<boolean>} whether it succeeded in time
 */
function succeeds(work) {
    return new Promise((resolve) => {
        const timer = setTimeout(resolve, DRIVER_TIMEOUT_MS, false);
        work.then(() => true, () => false).then(resolve).finally(() => clearTimeout(timer));
    });
}

/**
 * @param {SerialPort} a
 * @param {SerialPort} b
 */
function areSameModel(a, b) {
    const [one, other] = [a.getInfo(), b.getInfo()];
    return one.usbVendorId === other.usbVendorId && one.usbProductId === other.usbProductId;
}

export class SerialLine {
    /** 0 while it is closed. */
    baud = 0;
    /** From when it is unplugged until it is open again. */
    isAway = false;

    #port;
    #strangers;
    #listener;
    /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
    #reader;
    /** @type {WritableStreamDefaultWriter<Uint8Array> | undefined} */
    #writer;
    #listening = Promise.resolve();
    #searching = Promise.resolve();
    /** @type {Uint8Array[]} */
    #received = [];
    #unsent = 0;
    #isAbandoned = false;

    /**
     * @param {SerialPort} port
     * @param {SerialPort[]} known  all that the page may use now; the others are never opened
     * @param {(event: 'bytes' | 'unplugged' | 'replugged') => void} listener
     */
    constructor(port, known, listener) {
        this.#port = port;
        this.#strangers = known.filter((other) => other !== port);
        this.#listener = listener;
    }

    /**
     * @param {number} baud
     * @returns {Promise<boolean>} if false, it is closed
     */
    async reopen(baud) {
        return !this.isAway && this.#open(baud);
    }

    /** @param {Uint8Array} bytes */
    write(bytes) {
        if (this.baud === 0) {
            return PORT_GONE;
        }
        const taken = bytes.slice(0, BUFFER_SIZE - this.#unsent);
        if (taken.length > 0) {
            this.#unsent += taken.length;
            // The reader is the one to notice that the device has gone.
            this.#writer?.write(taken).catch(() => {}).then(() => (this.#unsent -= taken.length));
        }
        return taken.length;
    }

    /** @param {Uint8Array} into */
    read(into) {
        if (this.baud === 0) {
            return PORT_GONE;
        }
        const oldest = this.#received.shift() ?? new Uint8Array();
        if (oldest.length > into.length) {
            this.#received.unshift(oldest.subarray(into.length));
        }
        into.set(oldest.subarray(0, into.length));
        return Math.min(oldest.length, into.length);
    }

    /** Treats it as unplugged, and tells the listener when it is open again. */
    lose() {
        if (!this.isAway) {
            this.isAway = true;
            this.#searching = this.#search();
            this.#listener('unplugged');
        }
    }

    async abandon() {
        this.#isAbandoned = true;
        await this.#searching;
        await this.#close();
    }

    /** @param {number} baud */
    async #open(baud) {
        const wasOpen = this.baud !== 0;
        const settings = { baudRate: baud, bufferSize: BUFFER_SIZE };
        const attempt = () => succeeds(this.#port.open(settings));
        await this.#close();
        // A driver may take a moment to let go of a port that has just been closed.
        if (!(await attempt()) && !(wasOpen && (await sleep(LET_GO_MS).then(attempt)))) {
            return false;
        }
        this.baud = baud;
        this.#writer = this.#port.writable?.getWriter();
        this.#listening = this.#listen();
        return true;
    }

    /** Discards what has not been sent. */
    async #close() {
        const [reader, writer] = [this.#reader, this.#writer];
        this.baud = 0;
        this.#reader = this.#writer = undefined;
        if (writer !== undefined) {
            await succeeds(Promise.allSettled([reader?.cancel(), writer.abort(), this.#listening]));
            writer.releaseLock();
            await succeeds(this.#port.close());
        }
        this.#received = [];
    }

    async #listen() {
        // After a framing error or an overrun there is a new stream, and after an unplugging none.
        let hasEnded = false;
        while (!hasEnded && this.baud !== 0 && this.#port.readable) {
            const reader = (this.#reader = this.#port.readable.getReader());
            hasEnded = await this.#drain(reader).then(() => true, () => false);
            reader.releaseLock();
        }
        if (this.baud !== 0) {
            this.baud = 0;
            queueMicrotask(() => this.lose());
        }
    }

    /** @param {ReadableStreamDefaultReader<Uint8Array>} reader */
    async #drain(reader) {
        for (let got = await reader.read(); !got.done; got = await reader.read()) {
            // Between jobs nobody reads, and another firmware may never stop talking.
            if (this.#received.length < MAX_CHUNKS_KEPT) {
                this.#received.push(got.value);
            }
            this.#listener('bytes');
        }
    }

    /** A USB device comes back as another port, which the browser knows by its serial number. */
    async #search() {
        await this.#close();
        while (!this.#isAbandoned) {
            await sleep(LOOK_EVERY_MS);
            const ports = await navigator.serial.getPorts();
            const port = ports.find(
                (other) => !this.#strangers.includes(other) && areSameModel(other, this.#port),
            );
            this.#port = port ?? this.#port;
            if (port !== undefined && !this.#isAbandoned && (await this.#open(GREETING_BAUD))) {
                this.isAway = false;
                this.#listener('replugged');
                return;
            }
        }
    }
}
