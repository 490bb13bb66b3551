/* The messages above the stage. There is at most one for each topic. */
import { byId, make } from './dom.js';

/**
 * @typedef {'board' | 'rate' | 'source' | 'sound' | 'browser'} Topic
 * @typedef {object} Notice
 * @property {string} title
 * @property {string} text
 * @property {boolean} [isFault]
 * @property {Record<string, () => void>} [actions]  by the label of each one's button
 */

/** @type {Map<Topic, HTMLElement>} */
const shown = new Map();

/**
 * The C's messages give a cause, a semicolon and advice. Where that names a flag of the command
 * line, the first of these that fits is given instead.
 * @type {[RegExp, string][]}
 */
const ADVICE = [
    [/only echoes/, 'Take the jumper off TX and RX and connect the board, or test the link.'],
    [
        /is silent|not oledstream's protocol/,
        'Check that this is the board’s port and that the firmware is loaded. If it is, the ' +
            'panel shows a test card at power-up.',
    ],
    [/SDA/, 'Check the wires to SDA, SCL, power and ground, or try the key address=3D.'],
    [/firmware of/, 'Load the firmware from this page, or leave the panel as the board has it.'],
    [/baud/, 'Choose another baud rate. “Test the link” shows which ones work.'],
    [/another kind/, 'Try again to start afresh.'],
    [/panel|keys?\b/, 'Check the panel and its keys.'],
    [/./, 'Check the cable and the power.'],
];

/** @param {string} text */
function sentence(text) {
    return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {string} failure  from the C
 * @returns {{ title: string, text: string }}
 */
export function explain(failure) {
    const [cause, ...rest] = failure.split('; ');
    const advice = rest.join('; ');
    const title = `${sentence(cause.replaceAll('--panel', 'the panel'))}.`;
    const fits = advice !== '' && !/--|start oledstream/.test(advice);
    const instead = ADVICE.find(([pattern]) => pattern.test(failure))?.[1] ?? '';
    return { title, text: fits ? `${sentence(advice)}.` : instead };
}

/** @param {Topic} topic */
export function dismiss(topic) {
    shown.get(topic)?.remove();
    shown.delete(topic);
}

/**
 * @param {Topic} topic
 * @param {Notice} notice
 */
export function notify(topic, { title, text, isFault = true, actions = {} }) {
    const buttons = Object.entries(actions).map(([label, onclick]) =>
        make('button', { onclick }, label),
    );
    const close = { className: 'quiet', ariaLabel: 'Dismiss', onclick: () => dismiss(topic) };
    const element = make(
        'div',
        { className: isFault ? 'notice fault' : 'notice' },
        make('p', {}, make('strong', {}, title), ' ', text),
        make('div', { className: 'actions' }, ...buttons, make('button', close, '×')),
    );
    element.dataset.topic = topic;
    dismiss(topic);
    shown.set(topic, element);
    byId('notices', HTMLElement).append(element);
}
