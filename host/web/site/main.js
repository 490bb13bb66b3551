/* Joins the page's parts to its two workers. Any change of the settings starts a new job for the
 * player, from the place that the last had reached. */
import { byId, grouped, setText } from './dom.js';
import { showFirmware } from './firmware.js';
import { addRate, beginLinkTest, endLinkTest, failLinkTest, linkDialog } from './link_test.js';
import { blankFigures, showFigures } from './meters.js';
import { dismiss, explain, notify } from './notices.js';
import { GREETING_BAUD } from './serial_line.js';
import {
    SIMULATED_BOARDS,
    currentSettings,
    offerPortRates,
    offerSettings,
    setConnected,
} from './settings.js';
import { follow, silence } from './sound.js';
import { Sources } from './sources.js';
import { showPanel, showSource } from './stage.js';
import { Transport } from './transport.js';

/** @import { FromPlayer, Place, ToPlayer } from './messages.js' */
/** @import { Notice } from './notices.js' */

const player = new Worker('player_worker.js', { type: 'module' });
const decoder = new Worker('decoder_worker.js', { type: 'module' });
const transport = new Transport(wish);
const sources = new Sources(decoder, (source) => {
    transport.begin(source);
    play();
});

let job = 0;
let isReady = false;
let isPlaying = false;
let isConnected = false;
let boardResets = false;
let boardText = '';

/**
 * @param {ToPlayer} message
 * @param {Transferable[]} transfer
 */
function order(message, transfer = []) {
    player.postMessage(message, transfer);
}

/**
 * @param {'busy' | 'well' | 'idle' | 'fault'} state
 * @param {string} text
 */
function setStatus(state, text) {
    byId('status', HTMLElement).dataset.state = state;
    setText('status', text);
}

/**
 * @param {'busy' | 'idle' | 'fault'} state
 * @param {string} text
 */
function standStill(state, text) {
    isPlaying = false;
    silence();
    blankFigures();
    setStatus(state, text);
}

/** @param {Place} [place] */
function wish(place) {
    order({ type: 'wish', pauses: transport.pauses, loops: transport.loops, place });
    if (!isPlaying && place !== undefined) {
        play();
    }
}

function play() {
    if (!isReady || transport.source === undefined || linkDialog.open) {
        return;
    }
    const { options, fit } = currentSettings();
    options.source = transport.source.kind;
    dismiss('board');
    standStill('busy', isConnected ? 'Looking for the board…' : 'Starting the simulated board…');
    isPlaying = true;
    wish();
    order({ type: 'play', job: ++job, options, fit, from: transport.place });
}

function testLink() {
    const { board, panel } = currentSettings().options;
    standStill('busy', 'Testing the link…');
    beginLinkTest();
    order({ type: 'loopback', job: ++job, options: { board, panel } });
}

/** @param {number | undefined} index */
function usePort(index) {
    isConnected = index !== undefined;
    boardResets = false;
    dismiss('rate');
    setConnected(isConnected);
    setText('connect-label', isConnected ? 'Disconnect' : 'Connect');
    order({ type: 'use-port', index });
    play();
}

function tellOfNoSerial() {
    const text = isSecureContext
        ? 'For a real board, open this page in Chrome, Edge or Opera on a computer.'
        : 'For a real board, open this page over https or from localhost.';
    const title = 'This browser has no Web Serial here, so it has only the simulator.';
    notify('browser', { title, text, isFault: false });
}

async function choosePort() {
    if (!('serial' in navigator)) {
        tellOfNoSerial();
        return;
    }
    try {
        const port = await navigator.serial.requestPort();
        usePort((await navigator.serial.getPorts()).indexOf(port));
    } catch (error) {
        const wasClosed = error instanceof DOMException && error.name === 'NotFoundError';
        const text = wasClosed
            ? 'If the board was not listed, try another cable: some carry only power.'
            : 'This page is not allowed to use serial ports. Open it in a tab of its own.';
        notify('board', { title: 'No port was chosen.', text, isFault: !wasClosed });
    }
}

/**
 * @param {string} status
 * @param {Notice} notice
 */
function fail(status, notice) {
    standStill('fault', status);
    if (linkDialog.open) {
        failLinkTest(notice);
    } else {
        notify('board', { actions: { 'Try again': play }, ...notice });
    }
}

/** @param {string} text */
function crash(text) {
    fail('Stopped', {
        title: 'The player cannot run.',
        text: `It needs a browser of 2023 or later, and all of the site’s files. (${text})`,
        actions: { Reload: () => location.reload() },
    });
}

/** @param {import('./messages.js').Board} board */
function meetBoard({ name, panel, rates }) {
    const simulated = currentSettings().options.board;
    const who = simulated === undefined ? name : `Simulated ${SIMULATED_BOARDS[simulated]}`;
    boardText = `${who} · ${panel.toUpperCase()}`;
    offerPortRates(!isConnected ? [] : boardResets ? [GREETING_BAUD] : rates);
    setStatus('busy', `${boardText} · waiting for the first picture…`);
}

/** @param {boolean} resets */
function noteReset(resets) {
    boardResets = resets;
    if (resets) {
        const title = `This board stays at ${grouped(GREETING_BAUD)} baud.`;
        const text = 'A browser must reopen the port to change the rate, and that resets it.';
        notify('rate', { title, text, isFault: false });
    }
}

/** @param {FromPlayer} message */
function hear(message) {
    switch (message.type) {
        case 'catalogue':
            isReady = true;
            offerSettings(message, play);
            return play();
        case 'examined':
            return noteReset(message.resets !== 0);
        case 'board':
            return meetBoard(message);
        case 'panel':
            return showPanel(message.image);
        case 'source':
            return showSource(message.image);
        case 'progress':
            transport.moveTo(message);
            return follow(transport.item, message.soundAt);
        case 'figures': {
            const pace = transport.pauses ? 'paused' : `${grouped(message.fps)} fps`;
            setStatus('well', `${boardText} · ${message.codec} codec · ${pace}`);
            return showFigures(message);
        }
        case 'ended':
            transport.end();
            return standStill('idle', `${boardText} · ended, with the last picture exact`);
        case 'rate':
            return addRate(message);
        case 'tested':
            return endLinkTest(message);
        case 'failed':
            return fail('Stopped', explain(message.text));
        case 'busy':
            return fail('The port cannot be opened', {
                title: 'The port is busy, or you may not use it.',
                text:
                    'Close any program or tab that has it open, such as the Arduino IDE’s serial ' +
                    'monitor. On Linux, you must be in the group dialout.',
            });
        case 'unplugged':
            return isConnected && fail('Waiting for the board…', {
                title: 'The board was unplugged.',
                text: 'Plug it in, and it carries on. A few adapters have to be chosen again.',
                actions: { 'Choose the port': choosePort },
            });
        case 'replugged':
            return play();
        case 'broken':
            return crash(message.text);
    }
}

function followAddress() {
    if (location.hash === '#firmware') {
        showFirmware();
    } else if (location.hash === '#demo' && transport.source !== undefined) {
        sources.openDemo();
    }
}

function start() {
    const { port1, port2 } = new MessageChannel();
    player.onmessage = ({ data }) => (data.job ?? job) === job && hear(data);
    player.onerror = decoder.onerror = (event) => crash(event.message ?? 'a script is missing');
    decoder.postMessage({ type: 'start', player: port1 }, [port1]);
    order({ type: 'start', decoder: port2, boards: Object.keys(SIMULATED_BOARDS) }, [port2]);

    byId('connect', HTMLElement).onclick = () => (isConnected ? usePort(undefined) : choosePort());
    byId('show-firmware', HTMLElement).onclick = showFirmware;
    byId('test-link', HTMLElement).onclick = testLink;
    linkDialog.onclose = play;
    onhashchange = followAddress;
    byId('unserved', HTMLElement).remove();
    if (!('serial' in navigator)) {
        tellOfNoSerial();
    }
    followAddress();
    sources.openDemo();
}

start();
