/* The source, and beside it what the panel shows. */
import { byId, setText } from './dom.js';

const MIN_PITCH_FOR_GRID = 4; // in the screen's pixels
const MIN_WHOLE_PITCH = 2; // below which whole numbers would waste too much of the pane
const DIMMEST = 0.2;

const source = byId('source', HTMLCanvasElement);
const panel = byId('panel', HTMLCanvasElement);
const glass = byId('glass', HTMLElement);
const pane = byId('panel-pane', HTMLElement);

/** Gives each of the panel's pixels a whole number of the screen's, and the source as much room. */
function layOut() {
    const room = Math.min(pane.clientWidth / panel.width, pane.clientHeight / panel.height);
    const most = room * devicePixelRatio;
    const pitch = most >= MIN_WHOLE_PITCH ? Math.floor(most) : most;
    const size = pitch / devicePixelRatio;
    const style = byId('stage', HTMLElement).style;
    style.setProperty('--pitch', `${size}px`);
    style.setProperty('--gap', `${1 / devicePixelRatio}px`);
    style.setProperty('--width', `${size * panel.width}px`);
    style.setProperty('--height', `${size * panel.height}px`);
    glass.classList.toggle('gridded', pitch >= MIN_PITCH_FOR_GRID);
    glass.classList.toggle('shrunk', pitch < 1);
}

/** @param {ImageBitmap} image */
export function showSource(image) {
    if (source.width !== image.width || source.height !== image.height) {
        Object.assign(source, { width: image.width, height: image.height });
    }
    source.getContext('bitmaprenderer')?.transferFromImageBitmap(image);
}

/** @param {ImageData} image */
export function showPanel(image) {
    if (panel.width !== image.width || panel.height !== image.height) {
        Object.assign(panel, { width: image.width, height: image.height });
        layOut();
    }
    setText('panel-size', `${image.width} × ${image.height}`);
    panel.getContext('2d')?.putImageData(image, 0, 0);
}

/**
 * A panel model gives the pixels' values and not their light, so this only gives an idea.
 * @param {number} share  of the full brightness
 */
export function dimPanel(share) {
    panel.style.opacity = String(DIMMEST + (1 - DIMMEST) * share);
}

new ResizeObserver(layOut).observe(pane);
