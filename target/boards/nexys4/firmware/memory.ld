ENTRY(start)

MEMORY {
    code (rx) : ORIGIN = 0x00000, LENGTH = 64K
    data (rw) : ORIGIN = 0x50000, LENGTH = 192K
}

SECTIONS {
    .text : {
        KEEP(*(.text.start))
        *(.text .text.*)
        *(.rodata .rodata.* .srodata .srodata.*)
        . = ALIGN(4);
    } > code

    /* It is lowest, so that an overflow is a store to unmapped addresses, which halts the core. */
    .stack (NOLOAD) : {
        . += 8K;
        stack_top = .;
    } > data

    .data : {
        data_start = .;
        *(.data .data.* .sdata .sdata.*)
        . = ALIGN(4);
        data_end = .;
    } > data AT > code
    data_image = LOADADDR(.data);

    .bss (NOLOAD) : {
        bss_start = .;
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(4);
        bss_end = .;
    } > data AT > data

    /DISCARD/ : { *(.eh_frame) }
}
