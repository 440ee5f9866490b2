/* Preprocessed. */
#include "registers.h"

ENTRY(boot)

SECTIONS {
    . = 0;
    .text : { KEEP(*(.start)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
    .data : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
    /DISCARD/ : { *(.eh_frame) }
}

ASSERT(boot == 0, "the CPU starts at address 0")
ASSERT(SIZEOF(.text) <= ROM_BYTES, "the boot code does not fit the ROM")
ASSERT(SIZEOF(.data) == 0, "the boot ROM cannot have variables")
