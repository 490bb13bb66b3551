/* The worker that runs the C and owns the serial port. A hidden tab does not slow a worker down. */
import { FrameSupply, ROUNDING } from './frame_supply.js';
import { Program, argumentsOf, loadProgram } from './program.js';
import { GREETING_BAUD, SerialLine } from './serial_line.js';

/** @import { FromPlayer, Place, ToPlayer } from './messages.js' */
/** @import { Host } from './program.js' */

const OPAQUE = 255;

const module = loadProgram();
/** @type {{ pauses: boolean, loops: boolean, place?: Place }} */
const wishes = { pauses: false, loops: false };
/** @type {FrameSupply} */
let supply;
/** @type {SerialLine | undefined} */
let line;
/** @type {{ reopenTime: number, resets: boolean } | undefined} of the board on the line */
let examination;
/** @type {Program | undefined} */
let program;
let newestJob = 0;
let queue = Promise.resolve();

/**
 * @param {FromPlayer} message
 * @param {Transferable[]} transfer
 */
function tell(message, transfer = []) {
    postMessage(message, { transfer });
}

/** @param {() => Promise<unknown>} task  starts when those before it have ended */
function enqueue(task) {
    queue = queue.then(task).then(
        () => {},
        (error) => tell({ type: 'broken', text: String(error) }),
    );
}

/**
 * @param {number} job
 * @param {() => Promise<unknown>} task
 */
function takeOver(job, task) {
    newestJob = job;
    program?.cancel();
    enqueue(async () => job === newestJob && task());
}

/**
 * @param {number} job
 * @param {string[]} words
 * @param {Partial<Host>} host  its receive() hears the messages too
 * @returns {Promise<boolean>} whether it succeeded, and is still wanted
 */
async function run(job, words, host = {}) {
    let hasFailed = false;
    /** @type {Host['receive']} */
    const receive = (message) => {
        hasFailed ||= message.type === 'failed';
        if (hasFailed && line?.baud === 0) {
            line.lose(); // which is the better explanation
        } else {
            host.receive?.(message);
            tell({ job, ...message });
        }
    };
    const compiled = await module;
    if (job === newestJob) {
        program = new Program(compiled, { ...host, line, wishes, receive });
        await program.run(words);
    }
    return !hasFailed && job === newestJob;
}

/** @param {number | undefined} index  in getPorts(), since a port cannot be sent to a worker */
async function usePort(index) {
    await line?.abandon();
    line = examination = undefined;
    const ports = index === undefined ? [] : await navigator.serial.getPorts();
    if (index === undefined || ports[index] === undefined) {
        return;
    }
    line = new SerialLine(ports[index], ports, (event) => {
        program?.wake();
        if (event !== 'bytes') {
            examination = undefined;
            tell({ type: event });
        }
    });
}

/**
 * @param {number} job
 * @returns {Promise<boolean>}
 */
async function openLine(job) {
    if (line?.isAway) {
        tell({ type: 'unplugged' });
        return false;
    }
    const isOpen = line !== undefined && (line.baud !== 0 || (await line.reopen(GREETING_BAUD)));
    if (!isOpen) {
        tell({ job, type: 'busy' });
    }
    return isOpen;
}

/** @param {number} job */
async function knowBoard(job) {
    /** @type {Host['receive']} */
    const receive = (message) => {
        if (message.type === 'examined') {
            examination = { reopenTime: message.reopenTime, resets: message.resets !== 0 };
        }
    };
    return examination !== undefined || run(job, ['examine'], { receive });
}

/** @type {NonNullable<Host['show']>} */
function showPanel(rgb, width, height) {
    const image = new ImageData(width, height);
    for (let from = 0, to = 0; from < rgb.length; ) {
        image.data[to++] = rgb[from++];
        image.data[to++] = rgb[from++];
        image.data[to++] = rgb[from++];
        image.data[to++] = OPAQUE;
    }
    tell({ job: newestJob, type: 'panel', image }, [image.data.buffer]);
}

/** @param {Extract<ToPlayer, { type: 'play' }>} order */
async function play({ job, options, fit, from }) {
    if (options.board === undefined && !((await openLine(job)) && (await knowBoard(job)))) {
        return;
    }
    /** @type {Partial<Host>} */
    const host = {
        readFrom(width, height, item, position) {
            const { place } = wishes;
            if (place?.item === item && Math.abs(place.position - position) < ROUNDING) {
                wishes.place = undefined;
            }
            supply.read({ width, height, fit, loops: wishes.loops, item, position });
        },
        takeFrame: (fields, rgb) => supply.take(fields, rgb),
        show: (...picture) => job === newestJob && showPanel(...picture),
        receive(message) {
            const image = message.type === 'progress' ? supply.previewAt(message) : undefined;
            if (image !== undefined) {
                tell({ job, type: 'source', image }, [image]);
            }
        },
    };
    let isWell;
    do {
        // A seek that came as the last picture was being finished takes another run.
        const place = wishes.place ?? from;
        const words = argumentsOf({ ...options, ...examination, ...place });
        isWell = await run(job, ['play', ...words], host).finally(() => supply.stop());
    } while (isWell && wishes.place !== undefined);
    if (isWell) {
        tell({ job, type: 'ended' });
    }
}

/** @param {Extract<ToPlayer, { type: 'loopback' }>} order */
async function testLink({ job, options }) {
    // Where the examination has found no board, there may be a jumper.
    if (options.board !== undefined || (await openLine(job))) {
        await run(job, ['loopback', ...argumentsOf({ ...options, ...examination })]);
    }
}

/** @param {MessageEvent<ToPlayer>} event */
onmessage = ({ data: message }) => {
    switch (message.type) {
        case 'start':
            supply = new FrameSupply(message.decoder, () => program?.wake());
            enqueue(async () => {
                const describer = new Program(await module, { receive: tell });
                await describer.run(['describe', ...message.boards]);
            });
            break;
        case 'use-port':
            takeOver(-1, async () => {});
            enqueue(() => usePort(message.index));
            break;
        case 'play':
            wishes.place = undefined;
            takeOver(message.job, () => play(message));
            break;
        case 'loopback':
            takeOver(message.job, () => testLink(message));
            break;
        case 'wish':
            wishes.pauses = message.pauses;
            wishes.loops = message.loops;
            wishes.place = message.place ?? wishes.place;
            break;
    }
};
