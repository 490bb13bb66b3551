/* The link on USB, as a serial port. TinyUSB runs in an interrupt of the lowest priority, so that
 * bytes arrive, and the PC's requests are answered, while the firmware draws or waits. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_USB_H
#define TARGET_BOARDS_PICO_FIRMWARE_USB_H

void usb_link_start(void);

/* Call it after reading: takes the bytes that had to wait for room. */
void usb_link_resume(void);

#endif
