/* The dialog of the loopback test. */
import { byId, grouped, make, setText } from './dom.js';

const VERDICTS = {
    clean: 'Clean',
    errors: 'Errors',
    silent: 'No answer',
    unavailable: 'Not available',
};
const THOUSAND = 1000;

export const linkDialog = byId('link-test', HTMLDialogElement);
const rows = byId('rates', HTMLElement);

export function beginLinkTest() {
    rows.replaceChildren();
    setText('link-verdict', 'Testing each rate in turn…');
    linkDialog.showModal();
}

/** @param {import('./messages.js').RateResult} result */
export function addRate({ baud, verdict, throughput, roundTrip, packets, errors }) {
    const figures = [
        `${(throughput / THOUSAND).toFixed(1)} kB/s`,
        `${(roundTrip * THOUSAND).toFixed(1)} ms`,
        `${errors} of ${packets}`,
    ];
    const wasMeasured = verdict === 'clean' || verdict === 'errors';
    const texts = [grouped(baud), ...figures.map((figure) => (wasMeasured ? figure : '–'))];
    const cells = texts.map((text) => make('td', {}, text));
    rows.append(make('tr', {}, ...cells, make('td', { className: verdict }, VERDICTS[verdict])));
}

/** @param {{ through: 'jumper' | 'firmware', recommended: number }} outcome */
export function endLinkTest({ through, recommended }) {
    const way = through === 'jumper' ? 'a jumper from TX to RX' : 'the firmware’s echo';
    const advice =
        recommended > 0
            ? `The recommended rate is ${grouped(recommended)} baud.`
            : 'No rate is clean. Try a shorter cable or another adapter, and check the ground.';
    setText('link-verdict', `Tested through ${way}. ${advice}`);
}

/** @param {{ title: string, text: string }} failure */
export function failLinkTest({ title, text }) {
    setText('link-verdict', `${title} ${text}`);
}
