/* The dialog that offers the firmware. index.html names every image, and this finds out which of
 * them the site was built with. */
import { byId, grouped, make } from './dom.js';

const BYTES_PER_KB = 1000;

const dialog = byId('firmware-dialog', HTMLDialogElement);

/** @returns {Promise<Record<string, number | undefined>>} the size of each image */
async function builtImages() {
    const response = await fetch('firmware/images.json').catch(() => undefined);
    return response?.ok ? response.json() : {};
}

/**
 * @param {HTMLElement} section
 * @param {Record<string, number | undefined>} sizes
 */
function markImages(section, sizes) {
    let hasAny = false;
    for (const link of section.querySelectorAll('a')) {
        const size = sizes[link.download];
        link.hidden = size === undefined;
        if (size !== undefined) {
            hasAny = true;
            link.href = `firmware/${link.download}`;
            link.querySelector('small')?.remove();
            link.append(make('small', {}, `${grouped(size / BYTES_PER_KB)} kB`));
        }
    }
    section.classList.toggle('unbuilt', !hasAny);
}

export async function showFirmware() {
    const sizes = await builtImages();
    dialog.querySelectorAll('section').forEach((section) => markImages(section, sizes));
    dialog.showModal();
}

dialog.addEventListener('change', ({ target }) => {
    for (const section of dialog.querySelectorAll('section')) {
        section.hidden = section.dataset.board !== /** @type {HTMLInputElement} */ (target).value;
    }
});
