/* The worker that decodes and scales, ahead of the player and without ever holding up the link. */
import { drawableOf, openClip } from './clips.js';
import { Scaler } from './scaler.js';

/** @import { DecoderToSupply, Reading, SupplyToDecoder } from './messages.js' */
/** @import { FromDecoder, ToDecoder } from './messages.js' */
/** @import { Clip } from './clips.js' */

const FRAMES_AHEAD = 24; // of those that the C has taken
const LIVE_PERIOD = 1 / 30;

/** @type {MessagePort} */
let player;
/** @type {Clip[] | undefined} nothing while the source is live */
let clips;
/** @type {VideoFrame | undefined} kept, since a screen that stands still sends no more */
let liveFrame;
let liveCount = 0;
/** @type {Reader | undefined} */
let reader;
let sourceChanges = 0;

/** @param {FromDecoder} message */
function tell(message) {
    postMessage(message);
}

class Reader {
    #order;
    #scaler;
    #room = FRAMES_AHEAD;
    #isStopped = false;
    #wake = () => {};

    /** @param {Reading} order */
    constructor(order) {
        this.#order = order;
        this.#scaler = new Scaler(order);
    }

    makeRoom() {
        this.#room++;
        this.#wake();
    }

    stop() {
        this.#isStopped = true;
        this.#wake();
    }

    /** @param {Clip[]} list */
    async readClips(list) {
        let { item, position } = this.#order;
        // The first may give nothing because it is read from its end.
        for (let emptyInARow = 0; emptyInARow <= list.length && !this.#isStopped; position = 0) {
            const gaveAny = await this.#readClip(list[item % list.length], item, position);
            emptyInARow = gaveAny ? 0 : emptyInARow + 1;
            if (++item % list.length === 0 && !this.#order.loops) {
                break;
            }
        }
        this.#send({});
    }

    /** @param {VideoFrame} image */
    sendLive(image) {
        const timing = { item: 0, position: liveCount++ * LIVE_PERIOD, duration: LIVE_PERIOD };
        const frame = { ...this.#scaler.scale(drawableOf(image)), ...timing };
        this.#send({ frame, isLive: true });
    }

    /**
     * @param {Clip} clip
     * @param {number} item
     * @param {number} from
     */
    async #readClip(clip, item, from) {
        let gaveAny = false;
        try {
            for await (const picture of clip.picturesFrom(from)) {
                while (this.#room === 0 && !this.#isStopped) {
                    await new Promise((resolve) => (this.#wake = () => resolve(undefined)));
                }
                if (this.#isStopped) {
                    break;
                }
                const { position, duration } = picture;
                this.#send({ frame: { ...this.#scaler.scale(picture), item, position, duration } });
                this.#room--;
                gaveAny = true;
            }
        } catch {
            const reason = 'It is damaged part of the way through, or has been moved.';
            tell({ type: 'undecodable', name: clip.file.name, reason });
        }
        return gaveAny;
    }

    /** @param {Omit<DecoderToSupply, 'reading'>} message */
    #send(message) {
        const transfer = message.frame ? [message.frame.rgb.buffer, message.frame.preview] : [];
        player.postMessage({ reading: this.#order.reading, ...message }, transfer);
    }
}

/** @param {Clip[] | undefined} list */
function changeSource(list) {
    reader?.stop();
    liveFrame?.close();
    reader = liveFrame = undefined;
    clips = list;
}

/** @param {File[]} files */
async function open(files) {
    const change = ++sourceChanges;
    const opened = [];
    for (const file of files) {
        try {
            opened.push(await openClip(file, files.length === 1));
        } catch (error) {
            const reason = /** @type {Error} */ (error).message;
            tell({ type: 'undecodable', name: file.name, reason });
        }
        if (change !== sourceChanges) {
            return;
        }
    }
    if (opened.length > 0) {
        changeSource(opened);
    }
    const items = opened.map(({ file, length, isStill, soundStart }) => {
        return { file, length, isStill, soundStart };
    });
    tell({ type: 'opened', items });
}

/** @param {MessageEvent<SupplyToDecoder>} event */
function hearPlayer({ data: message }) {
    if (message.type === 'taken') {
        reader?.makeRoom();
        return;
    }
    reader?.stop();
    reader = message.type === 'read' ? new Reader(message) : undefined;
    if (clips !== undefined) {
        reader?.readClips(clips);
    } else if (liveFrame !== undefined) {
        reader?.sendLive(liveFrame);
    }
}

/** @param {VideoFrame} frame */
function takeLiveFrame(frame) {
    if (clips !== undefined) {
        frame.close(); // it was on its way when a file was opened
        return;
    }
    liveFrame?.close();
    liveFrame = frame;
    reader?.sendLive(frame);
}

/** @param {MessageEvent<ToDecoder>} event */
onmessage = ({ data: message }) => {
    switch (message.type) {
        case 'start':
            player = message.player;
            player.onmessage = hearPlayer;
            break;
        case 'open':
            open(message.files);
            break;
        case 'go-live':
            sourceChanges++;
            changeSource(undefined);
            break;
        case 'live-frame':
            takeLiveFrame(message.frame);
            break;
    }
};
