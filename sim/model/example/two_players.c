// Two consoles meet through the word-level interface: one hosts, the other finds it and joins,
// and they trade a packet. An emulator would take the consoles' words from its serial port.
//
//     cc -o two_players example/two_players.c *.c
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "../rfu_model.h"

#define PLAYERS 2
#define MS      UINT64_C(1000000)
#define NOTHING 0x80000000U

struct emulator {
    rfu_time now;
    struct rfu_model *adapters[PLAYERS];
};

// The embedder's part: time and frames.

// A frame may be answered at once, so go round until nobody has one left.
static void carry_frames(struct emulator *emulator)
{
    uint8_t frame[RFU_MAX_FRAME];
    for (bool carried = true; carried;) {
        carried = false;
        for (int from = 0; from < PLAYERS; from++) {
            const size_t length = rfu_model_take_frame(emulator->adapters[from], frame);
            for (int to = 0; to < PLAYERS && length > 0; to++) {
                rfu_model_give_frame(emulator->adapters[to], emulator->now, frame, length);
                carried = true;
            }
        }
    }
}

// Moves from one moment that needs attention to the next, as an emulator's scheduler would.
static void pass_time(struct emulator *emulator, rfu_time duration)
{
    const rfu_time end = emulator->now + duration;
    while (emulator->now < end) {
        carry_frames(emulator);
        emulator->now = end;
        for (int i = 0; i < PLAYERS; i++) {
            const rfu_time due = rfu_model_next_attention(emulator->adapters[i]);
            emulator->now = due < emulator->now ? due : emulator->now;
        }
        for (int i = 0; i < PLAYERS; i++) {
            rfu_model_advance(emulator->adapters[i], emulator->now);
        }
    }
}

// The games' part: logins, commands and events.

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "two_players: %s failed\n", what);
        exit(EXIT_FAILURE);
    }
}

static void log_in(struct rfu_model *adapter, rfu_time now)
{
    static const uint32_t words[] = {0x7FFF494E, 0xFFFF494E, 0xB6B1494E, 0xB6B1544E, 0xABB1544E,
                                     0xABB14E45, 0xB1BA4E45, 0xB1BA4F44, 0xB0BB4F44, 0xB0BB8001};
    rfu_model_reset(adapter, now);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        rfu_model_console_clocks(adapter, now, words[i]);
    }
}

struct reply {
    uint32_t count, words[255];
};

static struct reply command(struct rfu_model *adapter, rfu_time now, uint32_t code, uint32_t count,
                            const uint32_t *params)
{
    rfu_model_console_clocks(adapter, now, 0x99660000 | count << 8 | code);
    for (uint32_t i = 0; i < count; i++) {
        rfu_model_console_clocks(adapter, now, params[i]);
    }
    const uint32_t header = rfu_model_console_clocks(adapter, now, NOTHING);
    require((header & 0xFFFF00FF) == (0x99660080 | code), "a command");
    struct reply reply = {.count = header >> 8 & 0xFF};
    for (uint32_t i = 0; i < reply.count; i++) {
        reply.words[i] = rfu_model_console_clocks(adapter, now, NOTHING);
    }
    return reply;
}

// Returns the event's header.
static uint32_t answer_event(struct rfu_model *adapter, rfu_time now)
{
    require(rfu_model_wants_clock(adapter), "a wait");
    const uint32_t header = rfu_model_adapter_clocks(adapter, now, NOTHING);
    for (uint32_t i = 0; i < (header >> 8 & 0xFF); i++) {
        rfu_model_adapter_clocks(adapter, now, NOTHING);
    }
    rfu_model_adapter_clocks(adapter, now, 0x99660080 | (header & 0xFF));
    return header;
}

static void meet(struct emulator *emulator, struct rfu_model *host, struct rfu_model *client)
{
    command(host, emulator->now, 0x19, 0, NULL);   // Open room
    command(client, emulator->now, 0x1C, 0, NULL); // Start search
    pass_time(emulator, 160 * MS);
    const struct reply rooms = command(client, emulator->now, 0x1E, 0, NULL); // End search
    require(rooms.count > 0, "the search");

    const uint32_t host_id = rooms.words[0] & 0xFFFF;
    command(client, emulator->now, 0x1F, 1, &host_id); // Connect
    pass_time(emulator, 16 * MS);
    const uint32_t joined = command(client, emulator->now, 0x21, 0, NULL).words[0]; // End connect
    require(joined >> 24 == 0, "the join");
    printf("client joined in slot %" PRIu32 "\n", joined >> 16);
}

static void report(const char *name, struct rfu_model *adapter, rfu_time now)
{
    const uint32_t event = answer_event(adapter, now);
    const struct reply data = command(adapter, now, 0x26, 0, NULL); // Receive
    printf("%s: event %08" PRIX32 ", received %08" PRIX32 "\n", name, event, data.words[1]);
}

int main(void)
{
    struct emulator emulator = {0};
    for (unsigned i = 0; i < PLAYERS; i++) {
        void *memory = malloc(rfu_model_size());
        require(memory != NULL, "malloc");
        emulator.adapters[i] = rfu_model_init(memory, i, i);
        log_in(emulator.adapters[i], emulator.now);
    }
    struct rfu_model *host = emulator.adapters[0];
    struct rfu_model *client = emulator.adapters[1];
    meet(&emulator, host, client);

    // Send and wait, with four bytes each.
    command(client, emulator.now, 0x25, 2, (const uint32_t[]){4 << 8, 0x00C0FFEE});
    command(host, emulator.now, 0x25, 2, (const uint32_t[]){4, 0x12345678});
    pass_time(&emulator, 16 * MS);
    report("host", host, emulator.now);
    report("client", client, emulator.now);

    free(host);
    free(client);
    return EXIT_SUCCESS;
}
