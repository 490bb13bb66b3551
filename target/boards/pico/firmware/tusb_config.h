/* TinyUSB's settings: one serial port. */
#ifndef TARGET_BOARDS_PICO_FIRMWARE_TUSB_CONFIG_H
#define TARGET_BOARDS_PICO_FIRMWARE_TUSB_CONFIG_H

#define CFG_TUSB_RHPORT0_MODE OPT_MODE_DEVICE
#define CFG_TUD_CDC           1

/* One packet. A longer transfer would not end while the host's write stops at a full packet. */
#define CFG_TUD_CDC_EP_BUFSIZE 64
#define CFG_TUD_CDC_RX_BUFSIZE 256
#define CFG_TUD_CDC_TX_BUFSIZE 1024

#endif
