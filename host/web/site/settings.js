/* The controls for the board and the picture. */
import { byId, fillTrack, grouped, make, setText } from './dom.js';
import { GREETING_BAUD } from './serial_line.js';
import { dimPanel } from './stage.js';

/** @import { Catalogue, Fit, Options } from './messages.js' */

/** @type {Record<string, string>} */
export const SIMULATED_BOARDS = {
    nexys4: 'Nexys 4',
    'pico-uart': 'Pico, by its UART',
    uno: 'Arduino Uno',
};

const SLOW_RATES = [9600, 19200, 38400, 57600];
const BITS_PER_BYTE = 10;
const BYTES_PER_KB = 1000;
const PERCENT = 100;
const AUTOMATIC = '0';

const form = byId('settings', HTMLFormElement);
const board = byId('board', HTMLSelectElement);
const slider = byId('baud', HTMLInputElement);
const portRate = byId('port-baud', HTMLSelectElement);
const panel = byId('panel-type', HTMLSelectElement);
const keys = byId('panel-keys', HTMLInputElement);
const brightness = byId('brightness', HTMLInputElement);
const boardsOwnPanel = make('option', { value: '' }, 'As the board has it');

/** @type {Catalogue['boards']} */
let boards = [];
let sliderRates = [GREETING_BAUD];
let isConnected = false;
let hasChosenBrightness = false;

/** @param {string} name */
function chosen(name) {
    return /** @type {RadioNodeList} */ (form.elements.namedItem(name)).value;
}

function describeSliders() {
    const baud = sliderRates[slider.valueAsNumber];
    setText('baud-value', `${grouped(baud)} baud`);
    const speed = baud / BITS_PER_BYTE / BYTES_PER_KB;
    setText('baud-speed', `${speed.toLocaleString('en', { maximumSignificantDigits: 3 })} kB/s`);
    slider.ariaValueText = `${grouped(baud)} baud`;
    setText('brightness-value', hasChosenBrightness ? `${brightness.value}%` : 'default');
    dimPanel(brightness.valueAsNumber / PERCENT);
    [slider, brightness].forEach(fillTrack);
}

/** Keeps the rate, or the nearest below it that the board has. */
function offerSimulatedRates() {
    const baud = sliderRates[slider.valueAsNumber];
    const rates = boards.find(({ name }) => name === board.value)?.rates ?? [];
    sliderRates = [...SLOW_RATES, ...rates];
    slider.max = String(sliderRates.length - 1);
    slider.value = String(sliderRates.filter((rate) => rate <= baud).length - 1);
    describeSliders();
}

/** @param {number[]} rates  of the board on the serial port */
export function offerPortRates(rates) {
    const value = portRate.value;
    const options = rates.map((rate) => make('option', { value: `${rate}` }, grouped(rate)));
    if (portRate.length !== options.length + 1) {
        portRate.replaceChildren(portRate.options[0], ...options);
        portRate.value = rates.includes(Number(value)) ? value : AUTOMATIC;
    }
}

/**
 * A real board knows its panel, and is not told of another until the user chooses one.
 * @param {boolean} connected
 */
export function setConnected(connected) {
    isConnected = connected;
    document.body.classList.toggle('connected', connected);
    offerPortRates([]);
    keys.value = '';
    if (connected) {
        panel.prepend(boardsOwnPanel);
    } else {
        boardsOwnPanel.remove();
    }
    panel.selectedIndex = 0;
    keys.disabled = connected;
}

/** @returns {{ options: Options, fit: Fit }} */
export function currentSettings() {
    const extra = keys.value.trim().split(/[\s,]+/).filter(Boolean);
    return {
        options: {
            board: isConnected ? undefined : board.value,
            baud: isConnected ? Number(portRate.value) : sliderRates[slider.valueAsNumber],
            panel: panel.value === '' ? undefined : [panel.value, ...extra].join(','),
            turns: Number(chosen('turns')),
            brightness: hasChosenBrightness ? brightness.valueAsNumber : undefined,
        },
        fit: /** @type {Fit} */ (chosen('fit')),
    };
}

/**
 * @param {Catalogue} catalogue
 * @param {() => void} onChange
 */
export function offerSettings(catalogue, onChange) {
    boards = catalogue.boards;
    for (const { name } of boards) {
        board.append(make('option', { value: name }, SIMULATED_BOARDS[name]));
    }
    for (const { name, width, height, kind } of catalogue.panels) {
        const label = `${name.toUpperCase()} · ${width}×${height} ${kind}`;
        panel.append(make('option', { value: name }, label));
    }
    offerSimulatedRates();
    form.onsubmit = (event) => event.preventDefault();
    form.oninput = ({ target }) => {
        hasChosenBrightness ||= target === brightness;
        describeSliders();
    };
    form.onchange = ({ target }) => {
        if (target === board) {
            offerSimulatedRates();
        } else if (target === panel) {
            keys.value = '';
            keys.disabled = panel.value === '';
        }
        onChange();
    };
}
