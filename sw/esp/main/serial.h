// The UART to the FPGA. It posts EVENT_UART_READ and EVENT_UART_WRITTEN.
#pragma once

#include "esp/core/bridge.h"

struct serial_message {
    size_t length;
    uint8_t wire[BRIDGE_MAX_WIRE];
};

void serial_start(void);

// Copies the message and returns at once. Wait for EVENT_UART_WRITTEN before the next.
void serial_write(const struct serial_message *message);
