/* Play, pause, seek, skip and loop: the buttons, the keys, and where in the source it is. */
import { byId, fillTrack, setText } from './dom.js';

/** @import { Place } from './messages.js' */
/** @import { Source } from './sources.js' */

const KEY_SEEK = 5; // seconds
const BEFORE_THE_END = 0.001;
const MINUTE = 60;

const playButton = byId('play', HTMLButtonElement);
const loopButton = byId('loop', HTMLButtonElement);
const bar = byId('seek', HTMLInputElement);

/** @param {number} seconds */
function clockTime(seconds) {
    const whole = Math.floor(seconds);
    return `${Math.floor(whole / MINUTE)}:${String(whole % MINUTE).padStart(2, '0')}`;
}

export class Transport {
    pauses = false;
    loops = true;
    /** @type {Place} */
    place = { item: 0, position: 0 };
    /** @type {Source | undefined} */
    source;

    #onWish;
    #hasEnded = false;
    #isDragging = false;

    /** @param {(place?: Place) => void} onWish  gets a place if it is to go there */
    constructor(onWish) {
        this.#onWish = onWish;
        playButton.onclick = () => this.#togglePause();
        loopButton.onclick = () => this.#toggleLoop();
        byId('previous', HTMLElement).onclick = () => this.#skip(-1);
        byId('next', HTMLElement).onclick = () => this.#skip(1);
        bar.oninput = () => this.#seek(bar.valueAsNumber);
        bar.onpointerdown = () => (this.#isDragging = true);
        bar.onpointerup = bar.onpointercancel = bar.onblur = () => (this.#isDragging = false);
        document.onkeydown = (event) => this.#takeKey(event);
    }

    get item() {
        return this.source?.items[this.place.item % this.source.items.length];
    }

    /** @param {Source} source */
    begin(source) {
        this.source = source;
        this.pauses = this.#hasEnded = false;
        const hasSound = source.items.some((item) => item.soundStart !== undefined);
        byId('mute', HTMLElement).hidden = !hasSound;
        byId('previous', HTMLElement).hidden = source.items.length < 2;
        byId('next', HTMLElement).hidden = source.items.length < 2;
        loopButton.disabled = source.kind === 'live';
        this.moveTo({ item: 0, position: 0 });
    }

    /** It waits, paused, at the last frame. */
    end() {
        this.pauses = this.#hasEnded = true;
        this.#draw();
    }

    /** @param {Place} place */
    moveTo({ item, position }) {
        this.place = { item, position };
        this.#draw();
    }

    #draw() {
        const { item, source } = this;
        const count = source?.items.length ?? 0;
        const number = count > 1 ? `${(this.place.item % count) + 1} of ${count} · ` : '';
        const length = item === undefined || item.isStill ? 0 : item.length;
        const time = `${clockTime(this.place.position)} / ${clockTime(Math.round(length))}`;
        setText('source-name', number + (item?.file.name ?? source?.liveName ?? ''));
        setText('time', length > 0 ? time : item === undefined ? 'Live' : 'Still');
        playButton.ariaLabel = playButton.title = this.pauses ? 'Play' : 'Pause';
        playButton.classList.toggle('paused', this.pauses);
        loopButton.ariaPressed = String(this.loops);
        bar.disabled = length === 0;
        bar.max = String(length);
        bar.ariaValueText = time;
        if (!this.#isDragging) {
            bar.value = String(this.place.position);
        }
        fillTrack(bar);
    }

    /** @param {Place} place */
    #goTo(place) {
        this.#hasEnded = false;
        this.moveTo(place);
        this.#onWish(place);
    }

    #togglePause() {
        this.pauses = !this.pauses;
        if (this.#hasEnded) {
            this.#goTo({ item: 0, position: 0 });
        } else {
            this.#draw();
            this.#onWish();
        }
    }

    /** The decoder may be well into the next lap, or have finished, so it has to read again. */
    #toggleLoop() {
        this.loops = !this.loops;
        this.#draw();
        this.#onWish(this.#hasEnded ? undefined : this.place);
    }

    /** @param {number} position */
    #seek(position) {
        if (!bar.disabled) {
            const last = Number(bar.max) - BEFORE_THE_END;
            this.#goTo({ item: this.place.item, position: Math.max(Math.min(position, last), 0) });
        }
    }

    /** @param {number} step */
    #skip(step) {
        const count = this.source?.items.length ?? 0;
        if (count > 1) {
            this.#goTo({ item: (this.place.item + step + count) % count, position: 0 });
        }
    }

    /** @param {KeyboardEvent} event */
    #takeKey(event) {
        const target = /** @type {HTMLElement} */ (event.target);
        const owners = `input, select, dialog${event.key === ' ' ? ', button' : ''}`;
        /** @type {Record<string, (() => void) | undefined>} */
        const actions = {
            ' ': () => this.#togglePause(),
            ArrowLeft: () => this.#seek(this.place.position - KEY_SEEK),
            ArrowRight: () => this.#seek(this.place.position + KEY_SEEK),
            '<': () => this.#skip(-1),
            '>': () => this.#skip(1),
        };
        const action = actions[event.key];
        const isTaken = target !== bar && target.closest(owners) !== null;
        if (action && !isTaken && !event.ctrlKey && !event.altKey && !event.metaKey) {
            event.preventDefault();
            action();
        }
    }
}
