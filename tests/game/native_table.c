#include <string.h>

#include "protocol/radio_link.h"
#include "sim/board/esp_radio.h"
#include "sim/memory.h"
#include "tests/firmware/native.h"
#include "tests/game/table.h"

#define WORD_TIME (20 * SIM_US) // with its handshake
#define BYTE_TIME (10 * SIM_S / RADIO_BAUD)

// Bytes on a UART, which arrive together when the last one does.
struct transit {
    uint8_t bytes[NATIVE_UART_BYTES];
    size_t length;
    sim_time arrives;
};

struct seat {
    struct native native;
    struct esp_radio esp;
    struct transit to_esp, to_fpga;
    struct move move;
    sim_time move_due; // when a command has been clocked in, or a pause ends
    sim_time now;
};

struct native_table {
    struct table table;
    struct seat seats[GAME_PLAYERS];
};

static void make_next_move(struct native_table *self, struct seat *seat, const struct message *last)
{
    const sim_time answered = seat->now + (last ? (1 + last->length) * WORD_TIME : 0);
    seat->move = game_next(&self->table.game, (unsigned)(seat - self->seats), last, answered);
    seat->move_due = seat->move.kind == MOVE_COMMAND ? answered + (1 + seat->move.count) * WORD_TIME
                     : seat->move.kind == MOVE_PAUSE ? answered + seat->move.pause
                                                     : SIM_NEVER;
}

static void serve_console(struct native_table *self, struct seat *seat)
{
    const struct move *move = &seat->move;
    if (seat->move_due <= seat->now) {
        make_next_move(self, seat,
                       move->kind == MOVE_PAUSE
                           ? NULL
                           : native_command(&seat->native, move->code, move->words, move->count));
    }
    const struct message *event = native_event(&seat->native);
    if (event) {
        make_next_move(self, seat, event);
    }
}

static void serve_uart_in(struct seat *seat)
{
    struct transit *transit = &seat->to_fpga;
    if (transit->length && transit->arrives <= seat->now) {
        native_feed(&seat->native, &seat->native.radio, transit->bytes, transit->length);
        transit->length = 0;
    }
    if (!transit->length) {
        transit->length = esp_radio_read(&seat->esp, seat->now, transit->bytes);
        transit->arrives = seat->now + transit->length * BYTE_TIME;
    }
}

static void serve_uart_out(struct seat *seat)
{
    struct transit *transit = &seat->to_esp;
    if (transit->length && transit->arrives <= seat->now) {
        esp_radio_write(&seat->esp, seat->now, transit->bytes, transit->length);
        transit->length = 0;
    }
    if (!transit->length) {
        transit->length = native_drain(&seat->native.radio, transit->bytes);
        transit->arrives = seat->now + transit->length * BYTE_TIME;
    }
}

static sim_time next_moment(const struct seat *seat)
{
    sim_time next = sim_earlier(seat->move_due, seat->native.wake);
    next = sim_earlier(next, esp_radio_next(&seat->esp, !seat->to_fpga.length));
    next = sim_earlier(next, seat->to_fpga.length ? seat->to_fpga.arrives : SIM_NEVER);
    return sim_earlier(next, seat->to_esp.length ? seat->to_esp.arrives : SIM_NEVER);
}

static void step(struct table *table)
{
    struct native_table *self = (struct native_table *)table;
    for (struct seat *seat = self->seats; seat < self->seats + GAME_PLAYERS; seat++) {
        for (sim_time next; (next = next_moment(seat)) <= table->now;) {
            seat->now = sim_later(seat->now, next);
            native_run_until(&seat->native, seat->now);
            esp_radio_run(&seat->esp, seat->now);
            serve_uart_in(seat);
            serve_console(self, seat);
            serve_uart_out(seat);
        }
    }
    air_step(table->air, table->now);
}

static void destroy(struct table *table)
{
    air_destroy(table->air);
    free(table);
}

struct table *native_table_create(const struct air_config *air)
{
    struct native_table *self = must_have(calloc(1, sizeof *self));
    self->table = (struct table){.air = air_create(air), .step = step, .destroy = destroy};
    game_init(&self->table.game);

    for (unsigned i = 0; i < GAME_PLAYERS; i++) {
        struct seat *seat = &self->seats[i];
        self->table.stations[i] = air_join(self->table.air);
        esp_radio_init(&seat->esp, self->table.stations[i]);
        esp_radio_start(&seat->esp, 0);
        native_boot(&seat->native, air->seed * GAME_PLAYERS + i);
        native_login(&seat->native);
        seat->move.kind = MOVE_PAUSE;
    }
    return &self->table;
}
