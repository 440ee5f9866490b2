#include "firmware/usb.h"

#include "firmware/drivers.h"
#include "firmware/firmware.h"
#include "protocol/bytes.h"
#include "protocol/usb_link.h"

_Static_assert(CLOCK_HZ / UART_CLOCKS_PER_BIT == USB_BAUD, "the gateware's rate");

static void send_info(const struct firmware *firmware, uint8_t tag)
{
    const struct radio *radio = &firmware->radio;
    const uint32_t counters[USB_COUNTERS] = {
        [USB_COUNT_UART_GOOD] = radio->decoder.counters.good,
        [USB_COUNT_UART_CORRUPT] = radio->decoder.counters.corrupt,
        [USB_COUNT_UART_OTHER_VERSION] = radio->decoder.counters.other_version,
        [USB_COUNT_AIR_GOOD] = radio->verdicts[AIRFRAME_GOOD],
        [USB_COUNT_AIR_FOREIGN] = radio->verdicts[AIRFRAME_FOREIGN],
        [USB_COUNT_AIR_OTHER_VERSION] = radio->verdicts[AIRFRAME_OTHER_VERSION],
        [USB_COUNT_AIR_MALFORMED] = radio->verdicts[AIRFRAME_MALFORMED],
    };
    uint8_t info[USB_INFO_BYTES] = {
        [USB_INFO_TAG] = tag,
        [USB_INFO_STATE] = (uint8_t)firmware->room.state,
        [USB_INFO_RESTARTS] = (uint8_t)system_restarts(),
        [USB_INFO_RADIO_WORKING] = radio->working,
    };
    for (size_t i = 0; i < USB_COUNTERS; i++) {
        put_le32(&info[USB_INFO_COUNTERS + 4 * i], counters[i]);
    }
    frame_encode(usb_uart_put, NULL, USB_INFO, info, sizeof info);
}

void usb_poll(struct firmware *firmware)
{
    struct frame frame;
    if (frame_decode(&firmware->usb, usb_uart_get, NULL, &frame) && frame.type == USB_GET_INFO &&
        frame.length >= 1) {
        send_info(firmware, frame.payload[0]);
    }
}
