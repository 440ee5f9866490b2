// The PC at the far end of the USB UART.
#pragma once

struct firmware;

// Reads the UART up to the end of one frame at most, and answers it.
void usb_poll(struct firmware *firmware);
