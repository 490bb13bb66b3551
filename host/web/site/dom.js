/* Finds and makes elements. Text from outside only ever goes in as text. */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
    const element = document.getElementById(id);
    if (!(element instanceof type)) {
        throw new Error(`the page has no ${type.name} '${id}'`);
    }
    return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
}

/**
 * Leaves text that has not changed alone, so that it can be selected.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
    const element = byId(id, HTMLElement);
    if (element.textContent !== text) {
        element.textContent = text;
    }
}

/** @param {number} value */
export function grouped(value) {
    return value.toLocaleString('en', { maximumFractionDigits: 0 });
}

/** @param {HTMLInputElement} slider  whose track is to be coloured up to its thumb */
export function fillTrack(slider) {
    const share = slider.valueAsNumber / (Number(slider.max) || 1);
    slider.style.setProperty('--filled', String(share));
}
