// The ESP-IDF shell: it feeds events to the portable core, and carries out what the core asks.
#include "esp/core/bridge.h"
#include "esp/main/events.h"
#include "esp/main/serial.h"
#include "esp/main/wireless.h"

#include "esp_timer.h"

#define TICK (1000 * BRIDGE_MS / configTICK_RATE_HZ)

void app_main(void);

static struct bridge bridge;
static bool uart_ready;

static bridge_time now(void)
{
    return (bridge_time)esp_timer_get_time();
}

static TickType_t ticks_until(bridge_time time)
{
    if (time == BRIDGE_NEVER) {
        return portMAX_DELAY;
    }
    const bridge_time present = now();
    return time > present ? (TickType_t)((time - present + TICK - 1) / TICK) : 0;
}

static void handle(const struct event *event)
{
    switch (event->kind) {
    case EVENT_UART_READ:
        bridge_from_uart(&bridge, now(), event->data, event->length);
        break;
    case EVENT_UART_WRITTEN:
        uart_ready = true;
        break;
    case EVENT_RECEIVED:
        bridge_from_air(&bridge, event->source, event->data, event->length, event->rssi);
        break;
    case EVENT_SEND_DONE:
        bridge_send_done(&bridge, now(), event->succeeded);
        break;
    }
}

static void feed_uart(void)
{
    struct serial_message message;
    message.length = bridge_to_uart(&bridge, now(), message.wire);
    if (message.length > 0) {
        uart_ready = false;
        serial_write(&message);
    }
}

static void bridge_task(void *unused)
{
    (void)unused;
    struct event event;
    for (;;) {
        if (events_take(&event, ticks_until(bridge_next(&bridge, uart_ready)))) {
            handle(&event);
        }
        bridge_count_missed(&bridge, wireless_take_missed());
        bridge_poll(&bridge, now());
        if (uart_ready) {
            feed_uart();
        }
    }
}

void app_main(void)
{
    uint8_t address[RADIO_ADDRESS_BYTES];
    events_start();
    wireless_start(address);
    bridge_init(&bridge, &wireless_driver, address);
    serial_start();
    uart_ready = true;
    start_task(bridge_task, "bridge", PRIORITY_BRIDGE);
}
