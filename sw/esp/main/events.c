#include "esp/main/events.h"

#include "esp_err.h"
#include "freertos/queue.h"

enum { QUEUE_LENGTH = 32, RESERVED = 8, STACK_BYTES = 4096 };

static QueueHandle_t queue;

void start_task(TaskFunction_t function, const char *name, UBaseType_t priority)
{
    const BaseType_t created = xTaskCreate(function, name, STACK_BYTES, NULL, priority, NULL);
    ESP_ERROR_CHECK(created == pdPASS ? ESP_OK : ESP_ERR_NO_MEM);
}

void events_start(void)
{
    queue = xQueueCreate(QUEUE_LENGTH, sizeof(struct event));
    ESP_ERROR_CHECK(queue ? ESP_OK : ESP_ERR_NO_MEM);
}

bool events_post(const struct event *event, TickType_t wait)
{
    return xQueueSend(queue, event, wait) == pdTRUE;
}

bool events_take(struct event *event, TickType_t wait)
{
    return xQueueReceive(queue, event, wait) == pdTRUE;
}

bool events_crowded(void)
{
    return uxQueueSpacesAvailable(queue) <= RESERVED;
}
