/* From reset to main(). The data memory holds nothing yet, or what the last run left. */
    .section .text.start, "ax"
    .global start
start:
    la      sp, stack_top

    /* Eight words at a time, as there may be 184 KB. What it clears too much is not in use yet. */
    la      a0, bss_end
    la      a1, bss_start
1:  addi    a0, a0, -32
    .irp    offset, 0, 4, 8, 12, 16, 20, 24, 28
    sw      zero, \offset(a0)
    .endr
    bgtu    a0, a1, 1b

    la      a0, data_start
    la      a1, data_image
    la      a2, data_end
    sub     a2, a2, a0
    call    memcpy

    call    main
    ebreak
