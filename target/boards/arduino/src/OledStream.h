/* oledstream's firmware as an Arduino library. It takes one serial port and the panel's bus for
 * itself. None of the firmware's own names reach the sketch. */
#ifndef OLEDSTREAM_H
#define OLEDSTREAM_H

#include <Arduino.h>
#include <SPI.h>

#include "oledstream_cores.h"
#include "oledstream_interfaces.h"
#include "oledstream_panels.h"

/* Pins by their Arduino numbers. Set those that are connected. */
struct OledStreamWiring {
    static const int NONE = -1;
    static const int USUAL = -1; /* the default; cores have a macro DEFAULT */

    SPIClass *spi = &SPI;
    int cs = NONE; /* E on the NT7108; a TFT without it is taken to have no CS pin */
    int dc = NONE; /* RS on the NT7108 */
    int reset = NONE;
    int controlA = NONE; /* a Pmod's pin 9; CS1 on the NT7108 */
    int controlB = NONE; /* a Pmod's pin 10; CS2 on the NT7108 */
    int data[8] = {NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE}; /* the NT7108's DB0 to DB7 */

    int knobA = NONE; /* a rotary encoder's contacts, which close to ground */
    int knobB = NONE;
    int knobButton = NONE;
    int frameLight = NONE; /* changes level after each frame */

    /* How modules with the same controller differ. */
    uint8_t columnOffset = 2; /* SH1106: the first column of RAM that the glass shows */
    bool selectHigh = true;   /* NT7108: a half listens while its chip select is high */
    bool swapHalves = false;  /* NT7108: CS2 is the left half */
    uint8_t wallColumns = 4;  /* how a wall's panels hang */
    uint8_t wallRows = 2;

    /* For an I2C panel: an OledStreamWire. No pin above may be one of its two. */
    OledStreamI2c *i2c = nullptr;

    /* The keys of `oledstream --panel list`, for the panels that take them. Each starts as it is
     * for the panel's default size, so another size needs its offsets too. */
    int width = USUAL;
    int height = USUAL;
    int xOffset = USUAL;
    int yOffset = USUAL;
    int bgr = USUAL; /* these two are true or false once they are set */
    int invert = USUAL;
    bool mirrorX = false;
    bool mirrorY = false;
    bool zedboard = false;
    int i2cAddress = USUAL;  /* seven bits */
    uint32_t maxClockHz = 0; /* at least 20,000; 0 for the panel's rating */
};

class OledStreamClass
{
  public:
    /* Links every panel, so that `oledstream --panel` can choose any whose bus is wired. With an
     * OledStreamEeprom, the choice lasts without power. Call it before begin(), whose panel is then
     * the default. */
    void allowAnyPanel(OledStreamStore *memory = nullptr);

    /* Opens the port, powers the panel up and shows the test card. Call one of the two, once, and
     * leave the port's own begin() to it: most cores cannot enlarge an open port's buffer. */
    template <class Port>
    void begin(Port &port, const oledstream_panel &panel, const OledStreamWiring &wiring)
    {
        start(oledstream::prepareLine(port, false), panel, wiring);
    }

    /* For a port that is the chip's own USB, where begin() does not see that by itself. Its baud
     * rate means nothing, so the board agrees to fast ones, and never opens the port again. */
    template <class Port>
    void beginUsb(Port &port, const oledstream_panel &panel, const OledStreamWiring &wiring)
    {
        start(oledstream::prepareLine(port, true), panel, wiring);
    }

    /* Draws at most one packet. Call it from loop(), and do nothing slow there: a UART's own buffer
     * can fill in a millisecond. */
    void poll();

  private:
    void start(const oledstream::Line &line, const oledstream_panel &panel,
               const OledStreamWiring &wiring);
};

extern OledStreamClass OledStream;

#endif
