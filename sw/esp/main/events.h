// One task owns the core. The other tasks and the Wi-Fi callbacks reach it through this queue.
#pragma once

#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#include "esp/core/packet.h"

// All below the Wi-Fi task. The core's task is first among them, so the queue stays short.
enum { PRIORITY_SERIAL = 10, PRIORITY_BRIDGE = 11 };

void start_task(TaskFunction_t function, const char *name, UBaseType_t priority);

enum event_kind {
    EVENT_UART_READ,    // `length` bytes of `data`
    EVENT_UART_WRITTEN, // the UART can take another message
    EVENT_RECEIVED,     // `length` bytes of `data` from `source`, at `rssi`
    EVENT_SEND_DONE,    // `succeeded`
};

struct event {
    enum event_kind kind;
    bool succeeded;
    int8_t rssi;
    uint8_t source[RADIO_ADDRESS_BYTES];
    size_t length;
    uint8_t data[RADIO_MAX_AIR_FRAME];
};

void events_start(void);

// Both are false if `wait` ticks pass first.
bool events_post(const struct event *event, TickType_t wait);
bool events_take(struct event *event, TickType_t wait);

// True when only the places are left that a flood from the air must not take.
bool events_crowded(void);
