/* Scales a picture twice: to a preview for the page, and from that to the panel's size. */

/** @import { Fit } from './messages.js' */

const PREVIEW_SIDE = 480;
const RGBA = 4;
const RGB = 3;

/**
 * @param {OffscreenCanvas} canvas
 * @param {CanvasRenderingContext2DSettings} settings
 */
function blackContext(canvas, settings = {}) {
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
        canvas.getContext('2d', { alpha: false, ...settings })
    );
    context.imageSmoothingQuality = 'high';
    context.fillRect(0, 0, canvas.width, canvas.height);
    return context;
}

/** @param {Uint8ClampedArray} rgba */
function withoutAlpha(rgba) {
    const rgb = new Uint8Array((rgba.length / RGBA) * RGB);
    for (let from = 0, to = 0; from < rgba.length; from += RGBA) {
        rgb[to++] = rgba[from];
        rgb[to++] = rgba[from + 1];
        rgb[to++] = rgba[from + 2];
    }
    return rgb;
}

export class Scaler {
    #preview = new OffscreenCanvas(1, 1);
    #panel;
    #fit;

    /** @param {{ width: number, height: number, fit: Fit }} wanted */
    constructor({ width, height, fit }) {
        this.#panel = new OffscreenCanvas(width, height);
        this.#fit = fit;
    }

    /** @param {import('./clips.js').Drawable} picture */
    scale(picture) {
        const { width, height } = this.#panel;
        const ratios = [width / picture.width, height / picture.height];
        const longSide = Math.max(picture.width, picture.height);
        this.#drawPreview(picture, Math.min(1, Math.max(PREVIEW_SIDE / longSide, ...ratios)));

        const ratio = this.#fit === 'cover' ? Math.max(...ratios) : Math.min(...ratios);
        const stretches = this.#fit === 'stretch';
        const across = stretches ? width : Math.max(Math.round(picture.width * ratio), 1);
        const down = stretches ? height : Math.max(Math.round(picture.height * ratio), 1);
        const [left, top] = [Math.floor((width - across) / 2), Math.floor((height - down) / 2)];
        const context = blackContext(this.#panel, { willReadFrequently: true });
        context.drawImage(this.#preview, left, top, across, down);
        return {
            rgb: withoutAlpha(context.getImageData(0, 0, width, height).data),
            preview: this.#preview.transferToImageBitmap(),
        };
    }

    /**
     * @param {import('./clips.js').Drawable} picture
     * @param {number} ratio
     */
    #drawPreview(picture, ratio) {
        const canvas = this.#preview;
        const width = Math.max(Math.round(picture.width * ratio), 1);
        const height = Math.max(Math.round(picture.height * ratio), 1);
        if (canvas.width !== width || canvas.height !== height) {
            Object.assign(canvas, { width, height });
        }
        picture.draw(blackContext(canvas), width, height);
    }
}
