/* The frame rate, the quality and the use of the link, each with a chart of its recent past. */
import { byId, grouped, setText } from './dom.js';

const POINTS = 60;
const CHART_SIDE = 100;
const PERCENT = 100;
const PSNR_IDENTICAL = 99;

class Meter {
    #id;
    /** @type {number[]} each from 0 at the bottom of the chart to 1 at its top */
    #heights = [];

    /** @param {string} id */
    constructor(id) {
        this.#id = id;
    }

    /**
     * @param {string} value
     * @param {string} unit
     * @param {number} height
     */
    add(value, unit, height) {
        this.#heights = [...this.#heights, Math.min(Math.max(height, 0), 1)].slice(-POINTS);
        const step = CHART_SIDE / Math.max(this.#heights.length - 1, 1);
        const line = this.#heights
            .map((share, i) => `${i * step},${((1 - share) * CHART_SIDE).toFixed(1)}`)
            .join(' ');
        const area = `0,${CHART_SIDE} ${line} ${(this.#heights.length - 1) * step},${CHART_SIDE}`;
        byId(`${this.#id}-line`, SVGElement).setAttribute('points', line);
        byId(`${this.#id}-area`, SVGElement).setAttribute('points', area);
        this.show(value, unit);
    }

    /**
     * @param {string} value
     * @param {string} unit
     */
    show(value, unit) {
        setText(`${this.#id}-value`, value);
        setText(`${this.#id}-unit`, unit);
    }
}

const FPS_AT_TOP = 62;
const Psnr = Object.freeze({ AT_BOTTOM: 15, RANGE: 30 });
const meters = { fps: new Meter('fps'), quality: new Meter('quality'), link: new Meter('link') };

/** @param {import('./messages.js').Figures} figures */
export function showFigures({ fps, psnr, exactShare = 0, linkUse, baud }) {
    meters.fps.add(grouped(fps), 'fps', fps / FPS_AT_TOP);
    setText('quality-name', psnr === undefined ? 'Exact pixels' : 'PSNR');
    if (psnr === undefined) {
        meters.quality.add(grouped(exactShare * PERCENT), '%', exactShare);
    } else {
        const text = psnr < PSNR_IDENTICAL ? psnr.toFixed(1) : '∞';
        meters.quality.add(text, 'dB', (psnr - Psnr.AT_BOTTOM) / Psnr.RANGE);
    }
    meters.link.add(grouped(linkUse * PERCENT), `% of ${grouped(baud)} baud`, linkUse);
}

export function blankFigures() {
    Object.values(meters).forEach((meter) => meter.show('–', ''));
}
