/* The player's end of the line from the decoder. It holds frames until the C takes them, and their
 * previews until the panel shows them. */
import { SourceStatus } from './program.js';

/** @import { DecoderToSupply, Frame, Place, Reading, SupplyToDecoder } from './messages.js' */

/** More than a position changes, in seconds, on its way through the C. */
export const ROUNDING = 1e-4;

export class FrameSupply {
    #decoder;
    #reading = 0;
    #hasEnded = false;
    /** @type {Frame[]} */
    #waiting = [];
    /** @type {Frame[]} */
    #taken = [];

    /**
     * @param {MessagePort} decoder
     * @param {() => void} onFrame
     */
    constructor(decoder, onFrame) {
        this.#decoder = decoder;
        decoder.onmessage = ({ data }) => {
            this.#receive(data);
            onFrame();
        };
    }

    /** @param {Omit<Reading, 'type' | 'reading'>} wanted */
    read(wanted) {
        this.stop();
        this.#send({ type: 'read', reading: this.#reading, ...wanted });
    }

    stop() {
        this.#reading++;
        this.#hasEnded = false;
        discard([...this.#waiting.splice(0), ...this.#taken.splice(0)]);
        this.#send({ type: 'stop' });
    }

    /**
     * As browser_take_frame().
     * @param {Float64Array} fields
     * @param {Uint8Array} rgb
     */
    take(fields, rgb) {
        const frame = this.#waiting.shift();
        if (frame === undefined) {
            return this.#hasEnded ? SourceStatus.ENDED : SourceStatus.WAITING;
        }
        fields.set([frame.duration, frame.position, frame.item]);
        rgb.set(frame.rgb);
        this.#taken.push(frame);
        this.#send({ type: 'taken' });
        return SourceStatus.READY;
    }

    /**
     * @param {Place} place  of the frame on the panel
     * @returns {ImageBitmap | undefined} its preview, unless that has been given already
     */
    previewAt({ item, position }) {
        const count = this.#taken.filter(
            (frame) =>
                frame.item < item || (frame.item === item && frame.position < position + ROUNDING),
        ).length;
        const past = this.#taken.splice(0, count);
        const current = past.pop();
        discard(past);
        return current?.preview;
    }

    /** @param {SupplyToDecoder} message */
    #send(message) {
        this.#decoder.postMessage(message);
    }

    /** @param {DecoderToSupply} message */
    #receive({ reading, frame, isLive }) {
        if (reading !== this.#reading) {
            frame?.preview.close();
        } else if (frame === undefined) {
            this.#hasEnded = true;
        } else {
            discard(isLive ? this.#waiting.splice(0) : []);
            this.#waiting.push(frame);
        }
    }
}

/** @param {Frame[]} frames */
function discard(frames) {
    frames.forEach((frame) => frame.preview.close());
}
