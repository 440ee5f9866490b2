#include "sim/board/usb_uart.h"

#include "protocol/usb_link.h"

void usb_uart_init(struct usb_uart *uart)
{
    *uart = (struct usb_uart){.sender.baud = USB_BAUD, .receiver.baud = USB_BAUD};
}

static size_t fifo_write(struct usb_fifo *fifo, const uint8_t *bytes, size_t length)
{
    size_t moved = 0;
    while (moved < length && fifo->written - fifo->read < USB_UART_FIFO_BYTES) {
        fifo->bytes[fifo->written++ % USB_UART_FIFO_BYTES] = bytes[moved++];
    }
    return moved;
}

static size_t fifo_read(struct usb_fifo *fifo, uint8_t *bytes, size_t capacity)
{
    size_t moved = 0;
    while (moved < capacity && fifo->read != fifo->written) {
        bytes[moved++] = fifo->bytes[fifo->read++ % USB_UART_FIFO_BYTES];
    }
    return moved;
}

size_t usb_uart_write(struct usb_uart *uart, const uint8_t *bytes, size_t length)
{
    return fifo_write(&uart->to_board, bytes, length);
}

size_t usb_uart_read(struct usb_uart *uart, uint8_t *bytes, size_t capacity)
{
    return fifo_read(&uart->to_pc, bytes, capacity);
}

bool usb_uart_update(struct usb_uart *uart, sim_time now, bool board_tx)
{
    const int received = uart_receiver_update(&uart->receiver, now, board_tx);
    uint8_t byte = (uint8_t)received;
    if (received != UART_NO_BYTE) {
        fifo_write(&uart->to_pc, &byte, 1);
    }
    if (!uart_sender_busy(&uart->sender, now) && fifo_read(&uart->to_board, &byte, 1)) {
        uart_sender_start(&uart->sender, now, byte);
    }
    return uart_sender_level(&uart->sender, now);
}

sim_time usb_uart_next(const struct usb_uart *uart, sim_time now)
{
    const bool can_start =
        uart->to_board.read != uart->to_board.written && !uart_sender_busy(&uart->sender, now);
    return can_start ? now
                     : sim_earlier(uart_sender_next(&uart->sender, now),
                                   uart_receiver_next(&uart->receiver));
}
