// Puts the firmware into the simulator, which so needs no file beside it.
    .section .rodata
    .global firmware_image, firmware_image_end
firmware_image:
    .incbin FIRMWARE
firmware_image_end:

    .section .note.GNU-stack, "", %progbits
