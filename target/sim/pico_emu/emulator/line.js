/* The bytes that the host has sent, and the chip has not taken yet. */

/** @typedef {{arrival: number, value: number, baud: number}} Byte */

export class Line {
    /** @type {Byte[]} */
    #bytes = [];
    #taken = 0;

    /** @param {Byte} byte */
    add(byte) {
        if (this.#taken * 2 > this.#bytes.length) {
            this.#bytes = this.#bytes.slice(this.#taken);
            this.#taken = 0;
        }
        this.#bytes.push(byte);
    }

    /** @returns {Byte | undefined} */
    peek() {
        return this.#bytes[this.#taken];
    }

    /**
     * @param {number} time
     * @param {number} limit
     * @returns {number[]} those that have arrived by then
     */
    take(time, limit = Infinity) {
        const values = [];
        while (values.length < limit && (this.peek()?.arrival ?? Infinity) <= time) {
            values.push(this.#bytes[this.#taken++].value);
        }
        return values;
    }
}
