/* Plays a file's sound in step with the panel, which is the master of the two. */
import { byId } from './dom.js';
import { notify } from './notices.js';

/** @import { Item } from './messages.js' */

const IN_STEP = 0.015; // seconds
const JUMP_BEYOND = 0.2;
const MAX_TEMPO_CHANGE = 0.08;
const CATCH_UP_TIME = 0.7;
const OUTAGE_MS = 400;

const audio = byId('sound', HTMLAudioElement);
const toggle = byId('mute', HTMLButtonElement);
/** @type {File | undefined} */
let loaded;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let watchdog;

/** @param {boolean} isMuted */
function mute(isMuted) {
    toggle.ariaPressed = String(isMuted);
    silence();
}

/** @param {File} file */
function load(file) {
    URL.revokeObjectURL(audio.src);
    audio.src = URL.createObjectURL(file);
    loaded = file;
}

/** @param {number} time */
function startAt(time) {
    audio.currentTime = time;
    audio.play().catch((error) => {
        if (error.name === 'NotAllowedError') {
            mute(true);
            const text = 'The browser allows it after a press of the loudspeaker button.';
            notify('sound', { title: 'The sound is off.', text, isFault: false });
        }
    });
}

/** @param {number} lead  of the sound over the picture */
function steer(lead) {
    const change = Math.min(Math.max(lead / CATCH_UP_TIME, -MAX_TEMPO_CHANGE), MAX_TEMPO_CHANGE);
    audio.playbackRate = Math.abs(lead) < IN_STEP ? 1 : 1 - change;
}

export function silence() {
    audio.pause();
}

/**
 * @param {Item | undefined} item
 * @param {number | undefined} position  in it, unless the panel stands still
 */
export function follow(item, position) {
    if (item?.soundStart === undefined || position === undefined || position < 0) {
        silence();
        return;
    }
    if (item.file !== loaded) {
        load(item.file);
    }
    const time = item.soundStart + position;
    const lead = audio.currentTime - time;
    if (toggle.ariaPressed === 'true' || audio.error !== null || time >= audio.duration) {
        silence();
    } else if (audio.seeking || audio.readyState < audio.HAVE_METADATA) {
        return;
    } else if (audio.paused || Math.abs(lead) > JUMP_BEYOND) {
        startAt(time);
    } else {
        steer(lead);
    }
    clearTimeout(watchdog);
    watchdog = setTimeout(silence, OUTAGE_MS);
}

toggle.onclick = () => mute(toggle.ariaPressed !== 'true');
audio.onerror = () => {
    const title = `The sound of “${loaded?.name}” cannot be decoded.`;
    notify('sound', { title, text: 'The picture plays without it.' });
};
