/* Takes frames from a screen or a camera. */

/** @typedef {'screen' | 'camera'} LiveKind */
/** @typedef {new (init: { track: MediaStreamTrack }) => { readable: ReadableStream<VideoFrame> }}
 *      TrackProcessor */

// Far more than any panel has, and little enough to scale in time.
const VIDEO = { width: { ideal: 640, max: 1280 }, frameRate: { ideal: 30, max: 30 } };

/** @param {LiveKind} kind */
export function canCapture(kind) {
    const method = kind === 'screen' ? 'getDisplayMedia' : 'getUserMedia';
    return 'VideoFrame' in window && method in (navigator.mediaDevices ?? {});
}

/**
 * @param {LiveKind} kind
 * @returns {Promise<MediaStreamTrack>}
 */
export async function askForTrack(kind) {
    const devices = navigator.mediaDevices;
    const stream = await (kind === 'screen'
        ? devices.getDisplayMedia({ video: VIDEO })
        : devices.getUserMedia({ video: VIDEO }));
    return stream.getVideoTracks()[0];
}

/**
 * For browsers without a track processor. This way stops while the tab is hidden.
 * @param {MediaStreamTrack} track
 * @param {(frame: VideoFrame) => void} take
 */
async function watchElement(track, take) {
    const video = document.createElement('video');
    Object.assign(video, { muted: true, playsInline: true, srcObject: new MediaStream([track]) });
    await video.play();
    while (track.readyState === 'live') {
        take(new VideoFrame(video, { timestamp: 0 }));
        await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
    }
}

/**
 * Gives each frame away, until the track ends.
 * @param {MediaStreamTrack} track
 * @param {(frame: VideoFrame) => void} take
 */
export async function watch(track, take) {
    /** @type {TrackProcessor | undefined} */
    const Processor = Reflect.get(Object(window), 'MediaStreamTrackProcessor');
    if (Processor === undefined) {
        return watchElement(track, take);
    }
    const reader = new Processor({ track }).readable.getReader();
    for (let got = await reader.read(); !got.done; got = await reader.read()) {
        take(got.value);
    }
}
