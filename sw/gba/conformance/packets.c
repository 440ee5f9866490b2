#include "gba/conformance/packets.h"

enum { MOST_WORDS = 23 };

union packet {
    uint32_t words[1 + MOST_WORDS];
    struct {
        uint32_t header;
        uint8_t bytes[4 * MOST_WORDS];
    };
};

static uint8_t byte_of(unsigned tag, unsigned sender, size_t index)
{
    return (uint8_t)(tag * 29 + sender * 53 + index * 7 + 1);
}

uint32_t send_raw(unsigned command, uint32_t header, unsigned tag, size_t words)
{
    union packet packet = {.header = header};
    for (size_t i = 0; i < 4 * words; i++) {
        packet.bytes[i] = byte_of(tag, group.me, i);
    }
    return run_with(command, packet.words, 1 + words);
}

uint32_t send_with(unsigned command, unsigned tag, size_t size)
{
    return send_raw(command, rfu_data_header(group.me, size), tag, (size + 3) / 4);
}

void send(unsigned tag, size_t size)
{
    send_with(RFU_CMD_SEND, tag, size);
}

void expect_delivery(struct delivery delivery)
{
    union packet wanted = {{0}};
    size_t used = 0;
    for (unsigned i = 0; i < (group.host ? group.clients : 1); i++) {
        unsigned sender = group.host ? i : RFU_HOST;
        size_t size = delivery.size + i * delivery.per_slot;
        wanted.header |= rfu_data_header(sender, size);
        for (size_t k = 0; k < size - delivery.zeros; k++) {
            wanted.bytes[used + k] = byte_of(delivery.tag, sender, k);
        }
        used += size;
    }
    size_t length = 1 + (used + 3) / 4;
    expect(run(RFU_CMD_RECEIVE), length);
    for (size_t i = 0; i < length; i++) {
        expect(reply[i], wanted.words[i]);
    }
}

void expect_packets(unsigned tag, size_t size)
{
    expect_delivery((struct delivery){.tag = tag, .size = size});
}

void expect_nothing(void)
{
    expect(run(RFU_CMD_RECEIVE), 0);
}
