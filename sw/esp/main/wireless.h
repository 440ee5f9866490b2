// ESP-NOW as the core's radio driver. It posts EVENT_RECEIVED and EVENT_SEND_DONE.
#pragma once

#include "esp/core/driver.h"

extern const struct radio_driver wireless_driver;

// Starts the radio and gives its address.
void wireless_start(uint8_t *address);

// How many frames from the air were dropped since the last call.
uint32_t wireless_take_missed(void);
