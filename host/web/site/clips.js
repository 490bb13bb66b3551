/* Opens a file as a video, an animation or a still picture. The browser decodes all three, and
 * Mediabunny takes a video out of its container. */
import { ALL_FORMATS, BlobSource, Input, VideoSampleSink } from './mediabunny.js';

/**
 * @typedef {object} Drawable
 * @property {number} width
 * @property {number} height
 * @property {(context: OffscreenCanvasRenderingContext2D, width: number, height: number) => void}
 *     draw
 */

/**
 * @typedef {Drawable & { position: number, duration: number }} Picture  valid until the next
 * @typedef {import('./messages.js').Item & {
 *     picturesFrom: (position: number) => AsyncGenerator<Picture> }} Clip
 */

const MICROSECONDS = 1e6;
const USUAL_DURATION = 1 / 30;
// Browsers show a frame of an animation that has no more than the first for the second.
const TOO_SHORT = 0.01;
const INSTEAD = 0.1;

/** Its message is a reason that a user can act on. */
export class Undecodable extends Error {}

/**
 * @param {ImageBitmap | VideoFrame} image
 * @returns {Drawable}
 */
export function drawableOf(image) {
    const isBitmap = image instanceof ImageBitmap;
    return {
        width: isBitmap ? image.width : image.displayWidth,
        height: isBitmap ? image.height : image.displayHeight,
        draw: (context, width, height) => context.drawImage(image, 0, 0, width, height),
    };
}

/**
 * Holds each frame back until the next, whose time says best how long it lasts.
 * @param {VideoSampleSink} sink
 * @param {number} start  the first frame's timestamp
 * @param {number} position
 * @returns {AsyncGenerator<Picture>}
 */
async function* videoPictures(sink, start, position) {
    /** @type {(sample: import('./mediabunny.js').VideoSample, duration: number) => Picture} */
    const pictureOf = (sample, duration) => ({
        width: sample.displayWidth,
        height: sample.displayHeight,
        draw: (context, width, height) => sample.draw(context, 0, 0, width, height),
        position: Math.max(sample.timestamp - start, 0),
        duration,
    });
    let held;
    try {
        for await (const sample of sink.samples(start + position)) {
            const before = held;
            held = sample;
            try {
                if (before !== undefined && sample.timestamp > before.timestamp) {
                    yield pictureOf(before, sample.timestamp - before.timestamp);
                }
            } finally {
                before?.close();
            }
        }
        if (held !== undefined) {
            yield pictureOf(held, held.duration || USUAL_DURATION);
        }
    } finally {
        held?.close();
    }
}

/**
 * @param {File} file
 * @returns {Promise<Clip>}
 */
async function openVideo(file) {
    const input = new Input({ source: new BlobSource(file), formats: ALL_FORMATS });
    const track = await input.getPrimaryVideoTrack();
    if (track === null) {
        throw new Undecodable('It has no picture.');
    }
    if (!('VideoDecoder' in globalThis)) {
        throw new Undecodable('This browser decodes video only on an https page, or not at all.');
    }
    if (!(await track.canDecode())) {
        const codec = (await track.getCodec()) ?? 'its codec';
        throw new Undecodable(`This browser lacks ${codec}. Convert it to H.264 in an MP4 file.`);
    }
    const start = Math.max(await track.getFirstTimestamp(), 0);
    const sink = new VideoSampleSink(track);
    const first = await sink.samplesAtTimestamps([start]).next();
    if (!first.value) {
        throw new Undecodable('It is damaged or incomplete.');
    }
    first.value.close();
    return {
        file,
        length: (await track.computeDuration()) - start,
        isStill: false,
        soundStart: (await input.getPrimaryAudioTrack()) === null ? undefined : start,
        picturesFrom: (position) => videoPictures(sink, start, position),
    };
}

/**
 * @param {ImageDecoder} decoder
 * @param {number} count
 * @returns {Promise<number[]>} when each frame starts, and when the last ends
 */
async function timesOf(decoder, count) {
    const times = [0];
    for (let frameIndex = 0; frameIndex < count; frameIndex++) {
        const { image } = await decoder.decode({ frameIndex });
        const duration = (image.duration ?? 0) / MICROSECONDS;
        times.push(times[frameIndex] + (duration > TOO_SHORT ? duration : INSTEAD));
        image.close();
    }
    return times;
}

/**
 * @param {File} file
 * @returns {Promise<Clip | undefined>} nothing unless it moves
 */
async function openAnimation(file) {
    if (!('ImageDecoder' in globalThis) || !(await ImageDecoder.isTypeSupported(file.type))) {
        return undefined;
    }
    const decoder = new ImageDecoder({ type: file.type, data: await file.arrayBuffer() });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const count = decoder.tracks.selectedTrack?.frameCount ?? 0;
    if (count < 2) {
        decoder.close();
        return undefined;
    }
    const times = await timesOf(decoder, count);
    return {
        file,
        length: times[count],
        isStill: false,
        async *picturesFrom(position) {
            const first = Math.min(times.filter((time) => time <= position).length, count) - 1;
            for (let i = first; i < count; i++) {
                const { image } = await decoder.decode({ frameIndex: i });
                try {
                    const duration = times[i + 1] - times[i];
                    yield { ...drawableOf(image), position: times[i], duration };
                } finally {
                    image.close();
                }
            }
        },
    };
}

/**
 * @param {File} file
 * @param {number} length
 * @param {boolean} isAlone  only then is it kept decoded, since an album could fill the memory
 * @returns {Promise<Clip>}
 */
async function openStill(file, length, isAlone) {
    const decoded = await createImageBitmap(file);
    if (!isAlone) {
        decoded.close();
    }
    return {
        file,
        length,
        isStill: true,
        async *picturesFrom() {
            const image = isAlone ? decoded : await createImageBitmap(file);
            try {
                yield { ...drawableOf(image), position: 0, duration: length };
            } finally {
                if (!isAlone) {
                    image.close();
                }
            }
        },
    };
}

const STILL_TIME = Object.freeze({ ALONE: 1, AMONG_OTHERS: 5 });

/**
 * A file's name may lie about its type, so that only decides what is tried first.
 * @param {File} file
 * @param {boolean} isAlone
 * @returns {Promise<Clip>} or rejects with an Undecodable
 */
export async function openClip(file, isAlone) {
    const stillTime = isAlone ? STILL_TIME.ALONE : STILL_TIME.AMONG_OTHERS;
    const pictureWays = [() => openAnimation(file), () => openStill(file, stillTime, isAlone)];
    const ways = file.type.startsWith('image/')
        ? [...pictureWays, () => openVideo(file)]
        : [() => openVideo(file), ...pictureWays];
    let reason = new Undecodable(
        'It is damaged, or of a kind that a browser cannot read. Try MP4, WebM, GIF, PNG or JPEG.',
    );
    for (const open of ways) {
        try {
            const clip = await open();
            if (clip !== undefined) {
                return clip;
            }
        } catch (error) {
            reason = error instanceof Undecodable ? error : reason;
        }
    }
    throw reason;
}
