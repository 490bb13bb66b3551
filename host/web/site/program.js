/* Runs oledstream.wasm once: the little of WASI that it uses, and the imports of browser.h. Where
 * the C waits, Asyncify unwinds its stack, and rewinds it when the wait is over. */

/** @import { FromProgram } from './messages.js' */

/**
 * @typedef {object} Host  each function is as in browser.h
 * @property {(message: FromProgram) => void} receive
 * @property {(width: number, height: number, item: number, position: number) => void} [readFrom]
 * @property {(fields: Float64Array, rgb: Uint8Array) => number} [takeFrame]
 * @property {import('./serial_line.js').SerialLine} [line]
 * @property {{ pauses: boolean, place?: import('./messages.js').Place }} [wishes]
 * @property {(rgb: Uint8Array, width: number, height: number) => void} [show]
 * @property {(bytes: Uint8Array) => void} [tap]
 */

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {WebAssembly.Global} browser_cancel
 * @property {WebAssembly.Global} unwind_space
 * @property {() => void} _start
 * @property {(space: number) => void} asyncify_start_unwind
 * @property {() => void} asyncify_stop_unwind
 * @property {(space: number) => void} asyncify_start_rewind
 * @property {() => void} asyncify_stop_rewind
 */

export const SourceStatus = Object.freeze({ READY: 0, WAITING: 1, ENDED: 2 });

const WASI = 'wasi_snapshot_preview1';
const SUCCESS = 0;
const BAD_DESCRIPTOR = 8;
const STANDARD_OUTPUT = 1;
const SUBSCRIPTION_AT_TIME = 24;
const EVENT_SIZE = 32;
const WORD = 4;
const FRAME_FIELDS = 3;
const CHANNELS = 3;
const UNWIND_BYTES = 65536;
const NANOSECONDS_PER_MS = 1e6;
const MAX_MS_WITHOUT_EVENTS = 1;
const MESSAGE_END = '\n}\n';

class Exit extends Error {}

/**
 * @param {object} options
 * @returns {string[]} KEY=VALUE for each that has a value
 */
export function argumentsOf(options) {
    /** @type {(value: unknown) => unknown} */
    const plain = (value) =>
        typeof value === 'number' && !Number.isInteger(value) ? value.toFixed(6) : value;
    return Object.entries(options)
        .filter(([, value]) => value !== undefined)
        .map(([key, value]) => `${key}=${plain(value)}`);
}

/** @returns {Promise<WebAssembly.Module>} */
export async function loadProgram() {
    // Not compileStreaming(), which needs a host that knows the file's type.
    const response = await fetch(new URL('oledstream.wasm', import.meta.url));
    if (!response.ok) {
        throw new Error(`oledstream.wasm gave HTTP status ${response.status}`);
    }
    return WebAssembly.compile(await response.arrayBuffer());
}

export class Program {
    #module;
    #host;
    /** @type {Exports | undefined} */
    #exports;
    /** @type {Promise<number> | undefined} */
    #awaited;
    /** @type {number | undefined} what the import that is being rewound to will return */
    #outcome;
    /** @type {(() => void) | undefined} */
    #endSleep;
    #wokeAt = 0;
    #isCancelled = false;
    #frameBytes = 0;
    #output = '';
    #text = new TextDecoder();
    // A timer that is set by a timer is held back 4 ms, so each wakes the program by a message.
    #alarm = new MessageChannel();

    /**
     * @param {WebAssembly.Module} module
     * @param {Host} host
     */
    constructor(module, host) {
        this.#module = module;
        this.#host = host;
        this.#alarm.port1.onmessage = () => this.wake();
    }

    /**
     * A failure is a message like any other. It rejects only if the program crashes.
     * @param {string[]} words  the command and its arguments
     */
    async run(words) {
        const imports = { [WASI]: this.#wasi(['oledstream', ...words]), browser: this.#browser() };
        const instance = await WebAssembly.instantiate(this.#module, imports);
        this.#exports = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
        try {
            await this.#runToTheEnd(this.#exports);
        } catch (error) {
            if (!(error instanceof Exit)) {
                throw error;
            }
        } finally {
            this.#alarm.port1.close();
        }
    }

    /** Ends a sleep early, as a signal would. */
    wake() {
        this.#endSleep?.();
    }

    cancel() {
        this.#isCancelled = true;
        this.wake();
    }

    /** @param {Exports} exports */
    async #runToTheEnd(exports) {
        for (;;) {
            this.#view.setInt32(exports.browser_cancel.value, Number(this.#isCancelled), true);
            exports._start();
            if (this.#awaited === undefined) {
                return;
            }
            exports.asyncify_stop_unwind();
            this.#outcome = await this.#awaited;
            this.#awaited = undefined;
            this.#wokeAt = performance.now();
            exports.asyncify_start_rewind(exports.unwind_space.value);
        }
    }

    get #wasm() {
        return /** @type {Exports} */ (this.#exports);
    }

    /** A view must not be kept, because the memory moves as it grows. */
    get #view() {
        return new DataView(this.#wasm.memory.buffer);
    }

    /**
     * @param {number} address
     * @param {number} count
     */
    #bytes(address, count) {
        return new Uint8Array(this.#wasm.memory.buffer, address, count);
    }

    /**
     * An import that waits is called twice: to unwind the stack, and when that has been rewound.
     * @param {() => Promise<number> | number} begin
     */
    #waitFor(begin) {
        const outcome = this.#outcome;
        if (outcome !== undefined) {
            this.#outcome = undefined;
            this.#wasm.asyncify_stop_rewind();
            return outcome;
        }
        const result = begin();
        if (typeof result === 'number') {
            return result;
        }
        const space = this.#wasm.unwind_space.value;
        this.#view.setUint32(space, space + 2 * WORD, true);
        this.#view.setUint32(space + WORD, space + UNWIND_BYTES, true);
        this.#awaited = result;
        this.#wasm.asyncify_start_unwind(space);
        return 0;
    }

    /**
     * @param {number} deadline  as performance.now() counts
     * @returns {Promise<number> | number}
     */
    #sleepUntil(deadline) {
        const now = performance.now();
        if (deadline <= now && now - this.#wokeAt < MAX_MS_WITHOUT_EVENTS) {
            return SUCCESS;
        }
        return new Promise((resolve) => {
            const ring = () => this.#alarm.port2.postMessage(null);
            const timer = deadline > now ? setTimeout(ring, Math.ceil(deadline - now)) : undefined;
            if (timer === undefined) {
                ring();
            }
            this.#endSleep = () => {
                clearTimeout(timer);
                this.#endSleep = undefined;
                resolve(SUCCESS);
            };
        });
    }

    /**
     * @param {number} descriptor
     * @param {Uint8Array} bytes
     */
    #write(descriptor, bytes) {
        if (descriptor !== STANDARD_OUTPUT) {
            console.error(new TextDecoder().decode(bytes));
            return;
        }
        this.#output += this.#text.decode(bytes, { stream: true });
        const parts = this.#output.split(MESSAGE_END);
        this.#output = parts.pop() ?? '';
        parts.forEach((part) => this.#host.receive(JSON.parse(part + MESSAGE_END)));
    }

    /**
     * @param {string[]} words
     * @returns {WebAssembly.ModuleImports}
     */
    #wasi(words) {
        const encoded = words.map((word) => new TextEncoder().encode(`${word}\0`));
        /** @type {Record<string, (...values: number[]) => number>} */
        const calls = {
            args_sizes_get: (countAt, sizeAt) => {
                this.#view.setUint32(countAt, encoded.length, true);
                this.#view.setUint32(sizeAt, encoded.reduce((n, word) => n + word.length, 0), true);
                return SUCCESS;
            },
            args_get: (listAt, textAt) => {
                encoded.forEach((word, i) => {
                    this.#view.setUint32(listAt + i * WORD, textAt, true);
                    this.#bytes(textAt, word.length).set(word);
                    textAt += word.length;
                });
                return SUCCESS;
            },
            // A browser has no clock for CPU time, so this one stands in for that too.
            clock_time_get: (_clock, _precision, timeAt) => {
                const now = Math.round(performance.now() * NANOSECONDS_PER_MS);
                this.#view.setBigUint64(timeAt, BigInt(now), true);
                return SUCCESS;
            },
            // Only clock_sleep_until() calls it.
            poll_oneoff: (subscriptionAt, eventAt, _count, eventCountAt) => {
                const time = this.#view.getBigUint64(subscriptionAt + SUBSCRIPTION_AT_TIME, true);
                this.#bytes(eventAt, EVENT_SIZE).fill(0);
                this.#view.setUint32(eventCountAt, 1, true);
                return this.#waitFor(() => this.#sleepUntil(Number(time) / NANOSECONDS_PER_MS));
            },
            fd_write: (descriptor, piecesAt, count, writtenAt) => {
                let written = 0;
                for (let at = piecesAt; at < piecesAt + count * 2 * WORD; at += 2 * WORD) {
                    const size = this.#view.getUint32(at + WORD, true);
                    this.#write(descriptor, this.#bytes(this.#view.getUint32(at, true), size));
                    written += size;
                }
                this.#view.setUint32(writtenAt, written, true);
                return SUCCESS;
            },
            proc_exit: () => {
                throw new Exit();
            },
        };
        // The others are about files, and there are none.
        for (const { module, name } of WebAssembly.Module.imports(this.#module)) {
            if (module === WASI) {
                calls[name] ??= () => BAD_DESCRIPTOR;
            }
        }
        return calls;
    }

    /** @returns {Record<string, (...values: number[]) => unknown>} */
    #browser() {
        const { readFrom, takeFrame, line, wishes, show, tap } = this.#host;
        return {
            read_from: (width, height, item, position) => {
                this.#frameBytes = width * height * CHANNELS;
                readFrom?.(width, height, item, position);
            },
            take_frame: (fieldsAt, rgbAt) => {
                const fields = new Float64Array(this.#wasm.memory.buffer, fieldsAt, FRAME_FIELDS);
                return takeFrame?.(fields, this.#bytes(rgbAt, this.#frameBytes));
            },
            serial_write: (at, count) => line?.write(this.#bytes(at, count)),
            serial_read: (at, capacity) => line?.read(this.#bytes(at, capacity)),
            serial_reopen: (baud) => this.#waitFor(async () => Number(await line?.reopen(baud))),
            serial_baud: () => line?.baud,
            wants_pause: () => wishes?.pauses,
            wanted_item: () => wishes?.place?.item ?? -1,
            wanted_position: () => wishes?.place?.position,
            show: (at, width, height) =>
                show?.(this.#bytes(at, width * height * CHANNELS), width, height),
            tap: (at, count) => tap?.(this.#bytes(at, count)),
        };
    }
}
