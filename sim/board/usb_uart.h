// The FTDI chip's end of the USB UART: bytes for and from a PC, sent bit by bit.
#pragma once

#include <stddef.h>

#include "sim/board/uart_line.h"

#define USB_UART_FIFO_BYTES 4096 // each way, as in an FT2232H

struct usb_fifo {
    uint8_t bytes[USB_UART_FIFO_BYTES];
    size_t written, read;
};

struct usb_uart {
    struct uart_sender sender;
    struct uart_receiver receiver;
    struct usb_fifo to_board, to_pc; // `to_pc` loses new bytes while it is full
};

void usb_uart_init(struct usb_uart *uart);

// The PC's side. Both return how many bytes they moved.
size_t usb_uart_write(struct usb_uart *uart, const uint8_t *bytes, size_t length);
size_t usb_uart_read(struct usb_uart *uart, uint8_t *bytes, size_t capacity);

// The board's side. Call at every change of its TX pin, and at usb_uart_next(). Returns its RX pin.
bool usb_uart_update(struct usb_uart *uart, sim_time now, bool board_tx);
sim_time usb_uart_next(const struct usb_uart *uart, sim_time now);
