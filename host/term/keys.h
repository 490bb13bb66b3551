/* Single key presses from the terminal on standard input. There is one terminal, so this is global.
 */
#ifndef HOST_TERM_KEYS_H
#define HOST_TERM_KEYS_H

enum key {
    KEY_NONE,
    KEY_SPACE,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_UP,
    KEY_DOWN,
    KEY_NEXT,
    KEY_PREVIOUS,
    KEY_QUIT,
};

/* Never waits. It takes the terminal out of line mode, if there is one and this program is in its
 * foreground; so call it often, and it follows Ctrl-Z and `fg` too. */
enum key keys_read(void);

/* Puts the terminal back. Safe in a signal handler, and when no key was ever read. */
void keys_release(void);

#endif
