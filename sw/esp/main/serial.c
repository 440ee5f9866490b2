#include "esp/main/serial.h"

#include "esp/main/events.h"

#include "driver/uart.h"
#include "esp_intr_alloc.h"
#include "freertos/queue.h"

#define PORT UART_NUM_1 // UART0 carries the log

enum { PIN_RX = 4, PIN_TX = 5, PIN_CTS = 6 };

enum {
    RX_BUFFER_BYTES = 4096,
    RX_FULL_BYTES = 32,  // leaves 96 bytes of the FIFO, or 320 us, for a late interrupt
    RX_IDLE_BYTES = 2,   // the silence after which a message's last bytes are passed on
    TX_BUFFER_BYTES = 0, // frames wait in the core, where the room's can overtake a stranger's
};

static QueueHandle_t outgoing;

static void read_task(void *unused)
{
    (void)unused;
    struct event event = {.kind = EVENT_UART_READ};
    for (;;) {
        // A read waits for its whole length. So wait for one byte, then take what came with it.
        if (uart_read_bytes(PORT, event.data, 1, portMAX_DELAY) == 1) {
            const int more = uart_read_bytes(PORT, event.data + 1, sizeof event.data - 1, 0);
            event.length = more > 0 ? 1 + (size_t)more : 1;
            events_post(&event, portMAX_DELAY);
        }
    }
}

// A write lasts for as long as the FPGA holds us back, so it has a task to itself.
static void write_task(void *unused)
{
    (void)unused;
    static const struct event written = {.kind = EVENT_UART_WRITTEN};
    struct serial_message message;
    for (;;) {
        if (xQueueReceive(outgoing, &message, portMAX_DELAY) == pdTRUE) {
            uart_write_bytes(PORT, message.wire, message.length);
            events_post(&written, portMAX_DELAY);
        }
    }
}

void serial_write(const struct serial_message *message)
{
    xQueueSend(outgoing, message, 0);
}

void serial_start(void)
{
    const uart_config_t config = {
        .baud_rate = RADIO_BAUD,
        .data_bits = UART_DATA_8_BITS,
        .parity = UART_PARITY_DISABLE,
        .stop_bits = UART_STOP_BITS_1,
        .flow_ctrl = UART_HW_FLOWCTRL_CTS,
        .source_clk = UART_SCLK_DEFAULT,
    };
    ESP_ERROR_CHECK(
        uart_driver_install(PORT, RX_BUFFER_BYTES, TX_BUFFER_BYTES, 0, NULL, ESP_INTR_FLAG_IRAM));
    ESP_ERROR_CHECK(uart_param_config(PORT, &config));
    ESP_ERROR_CHECK(uart_set_pin(PORT, PIN_TX, PIN_RX, UART_PIN_NO_CHANGE, PIN_CTS));
    ESP_ERROR_CHECK(uart_set_rx_full_threshold(PORT, RX_FULL_BYTES));
    ESP_ERROR_CHECK(uart_set_rx_timeout(PORT, RX_IDLE_BYTES));

    outgoing = xQueueCreate(1, sizeof(struct serial_message));
    ESP_ERROR_CHECK(outgoing ? ESP_OK : ESP_ERR_NO_MEM);
    start_task(read_task, "uart_read", PRIORITY_SERIAL);
    start_task(write_task, "uart_write", PRIORITY_SERIAL);
}
