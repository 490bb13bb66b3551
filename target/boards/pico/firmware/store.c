#include "target/boards/pico/firmware/store.h"

#include <hardware/flash.h>
#include <string.h>

#include "target/boards/pico/description.h"

_Static_assert(PICO_FLASH_SECTOR == FLASH_SECTOR_SIZE, "a slot is erased alone");
_Static_assert(PICO_COPY_TO_RAM, "interrupts go on while the flash cannot be read");

void flash_store_read(uint8_t slot, uint8_t *bytes, uint8_t count)
{
    const uint8_t *flash = (const uint8_t *)XIP_BASE; /* NOLINT(*-no-int-to-ptr) */
    memcpy(bytes, flash + pico_slot_offset(slot), count);
}

void flash_store_write(uint8_t slot, const uint8_t *bytes, uint8_t count)
{
    uint8_t page[FLASH_PAGE_SIZE];
    memset(page, UINT8_MAX, sizeof page);
    memcpy(page, bytes, count);
    flash_range_erase(pico_slot_offset(slot), FLASH_SECTOR_SIZE);
    flash_range_program(pico_slot_offset(slot), page, sizeof page);
}
