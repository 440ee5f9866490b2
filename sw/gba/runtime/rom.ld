/* A cartridge program: code and constants in ROM, variables and the stack in internal RAM. */

ENTRY(_start)

MEMORY {
    rom (rx)   : ORIGIN = 0x08000000, LENGTH = 32M
    iwram (rw) : ORIGIN = 0x03000000, LENGTH = 32K - 256 /* the top belongs to the BIOS */
}

SECTIONS {
    .text : {
        KEEP(*(.header))
        *(.text .text.* .glue_7 .glue_7t .v4_bx)
        *(.rodata .rodata.*)
    } > rom

    .ARM.exidx : { *(.ARM.exidx*) } > rom

    .data : ALIGN(4) {
        __data_start = .;
        *(.data .data.*)
        . = ALIGN(4);
        __data_end = .;
    } > iwram AT > rom
    __data_image = LOADADDR(.data);

    .bss (NOLOAD) : {
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        __bss_end = .;
    } > iwram

    end = .; /* newlib's heap, which nothing here uses */
    __stack_top = ORIGIN(iwram) + LENGTH(iwram);
    ASSERT(__stack_top - __bss_end >= 4K, "less than 4 KiB is left for the stack")
}
