#include "tests/support/play.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#define CONNECT_DEADLINE (3 * SIM_S)

void play_finish(struct player *player, const char *what)
{
    const enum outcome outcome = rig_finish(player);
    if (outcome != OUTCOME_OK) {
        const struct word_record *word = &player->pins.word;
        rig_fail(player, "%s: %s (word %u: console %08" PRIX32 ", adapter %08" PRIX32 ")", what,
                 outcome_text(outcome), player->word_count, word->sent, word->received);
    }
}

void play_login(struct player *player)
{
    player_start_reset(player, SIM_MS);
    play_finish(player, "reset");
    player_start_login(player);
    play_finish(player, "login");
}

uint32_t play_word(struct player *player, uint32_t word)
{
    player_start_word(player, word);
    play_finish(player, "a lone word");
    return player->words[0].received;
}

const struct message *play_try(struct player *player, unsigned code, const uint32_t *parameters,
                               unsigned count)
{
    char what[sizeof "command FF"];
    snprintf(what, sizeof what, "command %02X", code & 0xFF);
    player_start_command(player, code, parameters, count);
    play_finish(player, what);
    return &player->message;
}

const struct message *play_command(struct player *player, unsigned code, const uint32_t *parameters,
                                   unsigned count)
{
    const struct message *reply = play_try(player, code, parameters, count);
    if (reply->header != header_word(code + 0x80, reply->length)) {
        rig_fail(player, "command %02X was answered %08" PRIX32 " %08" PRIX32, code, reply->header,
                 reply->length > 0 ? reply->words[0] : 0);
    }
    return reply;
}

const struct message *play_do(struct player *player, unsigned code)
{
    return play_command(player, code, NULL, 0);
}

void play_set(struct player *player, unsigned code, uint32_t parameter)
{
    play_command(player, code, &parameter, 1);
}

uint32_t play_get(struct player *player, unsigned code)
{
    const struct message *reply = play_do(player, code);
    if (reply->length != 1) {
        rig_fail(player, "command %02X gave %u words, not 1", code, reply->length);
    }
    return reply->words[0];
}

unsigned play_state(struct player *player)
{
    return play_get(player, CMD_SYSTEM_STATUS) >> 24;
}

uint16_t play_id(struct player *player)
{
    return (uint16_t)play_get(player, CMD_SYSTEM_STATUS);
}

uint16_t play_host(struct player *player)
{
    play_do(player, CMD_OPEN_ROOM);
    return play_id(player);
}

uint32_t play_connect(struct player *player, uint16_t host)
{
    struct rig *rig = player->rig;
    play_set(player, CMD_CONNECT, host);
    const sim_time start = rig->now;
    while (rig->now - start < CONNECT_DEADLINE) {
        rig_run_for(rig, rig->now - start < FRAME_TIME ? 2 * SIM_MS : FRAME_TIME);
        const uint32_t status = play_get(player, CMD_POLL_CONNECT);
        if (status != JOIN_IN_PROGRESS) {
            return status;
        }
    }
    rig_fail(player, "the join to %04X was never decided", host);
}

unsigned play_join(struct player *player, uint16_t host)
{
    play_connect(player, host);
    const uint32_t status = play_get(player, CMD_END_CONNECT);
    if (status >> 16 >= SLOTS) {
        rig_fail(player, "the join to %04X ended in %08" PRIX32, host, status);
    }
    return status >> 16;
}

uint16_t play_room(struct rig *rig, unsigned count, uint32_t setup)
{
    assert(count <= rig->player_count);
    for (unsigned i = 0; i < count; i++) {
        play_login(&rig->players[i]);
        play_do(&rig->players[i], CMD_HELLO);
        play_set(&rig->players[i], CMD_SETUP, setup);
    }
    const uint16_t id = play_host(&rig->players[0]);
    for (unsigned i = 1; i < count; i++) {
        const unsigned slot = play_join(&rig->players[i], id);
        if (slot != i - 1) {
            rig_fail(&rig->players[i], "got slot %u, not %u", slot, i - 1);
        }
    }
    return id;
}

unsigned play_pack(uint32_t *words, uint32_t header, const uint8_t *bytes, size_t count)
{
    assert(count <= 128);
    words[0] = header;
    for (size_t i = 0; i < count; i++) {
        const uint32_t before = i % 4 == 0 ? 0 : words[1 + i / 4];
        words[1 + i / 4] = before | (uint32_t)bytes[i] << 8 * (i % 4);
    }
    return 1 + (unsigned)(count + 3) / 4;
}

void play_send(struct player *player, unsigned code, uint32_t header, const uint8_t *bytes,
               size_t count)
{
    uint32_t words[33];
    play_command(player, code, words, play_pack(words, header, bytes, count));
}

const struct message *play_event(struct player *player)
{
    play_finish(player, "event");
    return &player->message;
}

const struct message *play_await(struct player *player, sim_time timeout)
{
    player_start_event(player, timeout);
    return play_event(player);
}
