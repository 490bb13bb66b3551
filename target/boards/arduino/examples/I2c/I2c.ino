// Shows what `oledstream CLIP PORT` sends, on a four-pin OLED at the board's SDA and SCL pins.
#include <OledStream.h>
#include <OledStreamPins.h>
#include <OledStreamWire.h>

OledStreamWire i2c; // Wire, on its usual pins

void setup()
{
    OledStreamWiring wiring;
    wiring.i2c = &i2c;
    wiring.i2cAddress = 0x3C;                       // a module that is marked 0x7A is at 0x3D
    wiring.height = 64;                             // or 32
    wiring.frameLight = OLEDSTREAM_PINS.frameLight; // optional

    OledStream.begin(Serial, OLEDSTREAM_SSD1306_I2C, wiring);
}

void loop()
{
    OledStream.poll();
}
