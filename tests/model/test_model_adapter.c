// The model as the simulator's adapter: on a cable, and on the simulated air.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tests/support/play.h"

static void a_full_room_trades_the_longest_packets_in_one_transmission(void **state)
{
    (void)state;
    struct rig *rig = rig_boot(model_adapter_create, 1 + SLOTS, 1);
    struct player *host = &rig->players[0];
    play_room(rig, 1 + SLOTS, setup_word(5, 1, 32));
    rig_run_for(rig, PLAY_SETTLE);

    const uint8_t bytes[HOST_BYTES] = {1, 2, 3, 4};
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        play_send(&rig->players[1 + slot], CMD_SEND, client_count(slot, CLIENT_BYTES), bytes,
                  CLIENT_BYTES);
    }
    play_send(host, CMD_SEND_AND_WAIT, HOST_BYTES, bytes, HOST_BYTES);
    assert_int_equal(play_await(host, FRAME_TIME)->header, EVENT_DATA);
    assert_int_equal(play_do(host, CMD_RECEIVE)->length, 1 + SLOTS * CLIENT_BYTES / 4);
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        assert_int_equal(play_do(&rig->players[1 + slot], CMD_RECEIVE)->words[1], 0x04030201);
    }
    rig_destroy(rig);
}

static void an_idle_adapter_asks_for_no_attention(void **state)
{
    (void)state;
    struct rig *rig = rig_boot(model_adapter_create, 1, 1);
    struct player *player = &rig->players[0];
    const struct adapter *adapter = player->pins.cable.adapter;
    play_login(player);
    play_host(player);
    assert_true(adapter->quiet_until(adapter) < SIM_NEVER);
    play_do(player, CMD_HELLO);
    assert_true(adapter->quiet_until(adapter) == SIM_NEVER);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_room_trades_the_longest_packets_in_one_transmission),
        cmocka_unit_test(an_idle_adapter_asks_for_no_attention),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
