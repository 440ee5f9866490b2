// What a PC and the board say to each other on the USB UART, in the frames of frame.h.
// The UART is 8N1. Later versions may add message types, and fields at the end of a message.
#pragma once

#define USB_BAUD 3000000

enum usb_message {
    USB_GET_INFO = 0x10, // to the board: one byte, a tag of the PC's choice
    USB_INFO = 0x90,     // its answer: enum usb_info_field
};

enum usb_counter {
    USB_COUNT_UART_GOOD, // frames on the radio UART
    USB_COUNT_UART_CORRUPT,
    USB_COUNT_UART_OTHER_VERSION,
    USB_COUNT_AIR_GOOD, // air frames
    USB_COUNT_AIR_FOREIGN,
    USB_COUNT_AIR_OTHER_VERSION,
    USB_COUNT_AIR_MALFORMED,
    USB_COUNTERS,
};

// Byte offsets.
enum usb_info_field {
    USB_INFO_TAG = 0,
    USB_INFO_STATE = 1,         // enum rfu_state
    USB_INFO_RESTARTS = 2,      // by the watchdog or a trap, since power-on
    USB_INFO_RADIO_WORKING = 3, // 1 or 0
    USB_INFO_COUNTERS = 4,      // USB_COUNTERS little-endian 32-bit numbers
    USB_INFO_BYTES = USB_INFO_COUNTERS + 4 * USB_COUNTERS,
};
