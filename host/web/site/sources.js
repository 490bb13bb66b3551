/* What is played: the demo, the user's files, a screen or a camera. */
import { askForTrack, canCapture, watch } from './capture.js';
import { byId } from './dom.js';
import { dismiss, notify } from './notices.js';

/** @import { FromDecoder, Item, ToDecoder } from './messages.js' */
/** @import { LiveKind } from './capture.js' */
/** @typedef {{ kind: 'video' | 'stills' | 'live', items: Item[], liveName?: string }} Source */

/** @type {Record<string, string>} by the name of the browser's error */
const CAPTURE_ADVICE = {
    NotAllowedError: 'It was not allowed. Try again, or look at the site’s permissions.',
    NotFoundError: 'None was found. Plug one in, and try again.',
    NotReadableError: 'Another program may be using it. Close that, and try again.',
};

export class Sources {
    #decoder;
    #onChange;
    /** @type {MediaStreamTrack | undefined} */
    #track;
    /** @type {Set<string>} the names of the files that have failed since the last were given */
    #failed = new Set();

    /**
     * @param {Worker} decoder
     * @param {(source: Source) => void} onChange
     */
    constructor(decoder, onChange) {
        this.#decoder = decoder;
        this.#onChange = onChange;
        decoder.onmessage = ({ data }) => this.#hear(data);
        this.#offerFiles();
        this.#offerLive('screen');
        this.#offerLive('camera');
        byId('play-demo', HTMLElement).onclick = () => this.openDemo();
    }

    async openDemo() {
        const response = await fetch('demo.mp4').catch(() => undefined);
        if (response?.ok) {
            this.#open([new File([await response.blob()], 'demo.mp4', { type: 'video/mp4' })]);
        } else {
            const text = 'Reload the page, or open a file of your own.';
            notify('source', { title: 'The demo could not be fetched.', text });
        }
    }

    #offerFiles() {
        const chooser = byId('files', HTMLInputElement);
        byId('open-files', HTMLElement).onclick = () => chooser.click();
        chooser.onchange = () => {
            this.#open([...(chooser.files ?? [])]);
            chooser.value = '';
        };
        const marks = document.body.classList;
        document.ondragover = (event) => {
            event.preventDefault();
            marks.toggle('dragging', event.dataTransfer?.types.includes('Files'));
        };
        document.ondragleave = (event) => event.relatedTarget === null && marks.remove('dragging');
        document.ondrop = (event) => {
            event.preventDefault();
            marks.remove('dragging');
            this.#open([...(event.dataTransfer?.files ?? [])]);
        };
    }

    /** @param {LiveKind} kind */
    #offerLive(kind) {
        const button = byId(`share-${kind}`, HTMLButtonElement);
        button.disabled = !canCapture(kind);
        button.onclick = () =>
            this.#goLive(kind).catch((error) => {
                const text = CAPTURE_ADVICE[error.name] ?? `The browser says: ${error.message}.`;
                notify('source', { title: `The ${kind} cannot be shared.`, text });
            });
    }

    /** @param {LiveKind} kind */
    async #goLive(kind) {
        const track = await askForTrack(kind);
        this.#track?.stop();
        this.#track = track;
        track.onended = () => {
            const text = 'The panel keeps its last picture until you choose another source.';
            notify('source', { title: `The ${kind} is no longer shared.`, text, isFault: false });
        };
        dismiss('source');
        this.#send({ type: 'go-live' });
        this.#onChange({ kind: 'live', items: [], liveName: `Your ${kind}` });
        await watch(track, (frame) => this.#send({ type: 'live-frame', frame }, [frame]));
    }

    /** @param {File[]} files */
    #open(files) {
        if (files.length > 0) {
            dismiss('source');
            dismiss('sound');
            this.#failed.clear();
            this.#send({ type: 'open', files });
        }
    }

    /**
     * @param {ToDecoder} message
     * @param {Transferable[]} transfer
     */
    #send(message, transfer = []) {
        this.#decoder.postMessage(message, transfer);
    }

    /** @param {FromDecoder} message */
    #hear(message) {
        if (message.type === 'undecodable' && !this.#failed.has(message.name)) {
            const others = this.#failed.size;
            const more = others === 0 ? '' : ` and ${others} more`;
            this.#failed.add(message.name);
            const title = `“${message.name}”${more} cannot be played.`;
            notify('source', { title, text: message.reason });
        } else if (message.type === 'opened' && message.items.length > 0) {
            const { items } = message;
            this.#track?.stop();
            const kind = items.every((item) => item.isStill) ? 'stills' : 'video';
            this.#onChange({ kind, items });
        }
    }
}
