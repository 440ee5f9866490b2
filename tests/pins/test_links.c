// Signal levels, lost links, and recovery.
#include "tests/pins/scenes.h"

enum { RECOVERED, RECOVERY_FAILED, STILL_TRYING };

#define LOST 0x100 // in event 29

// One bit for each slot whose level is not 0.
static unsigned live_slots(struct player *player)
{
    const uint32_t levels = play_get(player, CMD_SIGNAL);
    unsigned live = 0;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const uint8_t level = (uint8_t)(levels >> 8 * slot);
        if (level != 0) {
            assert_in_range(level, 16, 255);
            live |= 1U << slot;
        }
    }
    return live;
}

static unsigned recovery(struct player *player, unsigned code)
{
    return play_get(player, code) & 0xFF;
}

// A room of three, which the client in slot 1 has left. Returns the first parameter of command 32.
static uint32_t leave_room(struct player *p)
{
    const uint32_t host = play_room(p->rig, 3, ONE_FRAME);
    const uint32_t ids = host << 16 | play_id(&p[2]);
    play_do(&p[2], CMD_HELLO);
    return ids;
}

static void recover(struct player *player, uint32_t ids, uint32_t mask)
{
    play_command(player, CMD_START_RECOVERY, WORDS(ids, mask));
    settle(player);
}

static void check_failed(struct player *player)
{
    assert_int_equal(recovery(player, CMD_POLL_RECOVERY), RECOVERY_FAILED);
    assert_state(player, STATE_CONNECTING);
    assert_int_equal(recovery(player, CMD_END_RECOVERY), RECOVERY_FAILED);
    assert_state(player, STATE_IDLE);
    assert_error(player, CMD_POLL_RECOVERY, ERROR_WRONG_STATE);
}

static void test_signal_fills_the_live_slots(struct player *p)
{
    play_room(p->rig, 5, NO_LIMITS);
    assert_int_equal(live_slots(p), 0xF);
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        assert_int_equal(live_slots(&p[1 + slot]), 1U << slot);
    }
    play_set(p, CMD_DISCONNECT, 0x5);
    assert_int_equal(live_slots(p), 0xA);
    settle(p);
    assert_int_equal(live_slots(&p[1]), 0);
}

static void test_the_faintest_and_the_loudest_link_are_live(struct player *p)
{
    const int8_t levels[] = {INT8_MIN, -100, -10, 0};
    for (size_t i = 0; i < COUNT(levels); i++) {
        air_set_signal(p[0].station, levels[i]);
        air_set_signal(p[1].station, levels[i]);
        play_room(p->rig, 2, NO_LIMITS);
        host_sends(p, 1);
        assert_int_equal(live_slots(&p[0]), 1);
        assert_int_equal(live_slots(&p[1]), 1);
    }
}

static void test_a_quiet_room_stays_alive(struct player *p)
{
    enter_state(p, STATE_CLOSED_HOST, NO_LIMITS);
    for (unsigned second = 0; second < 10; second++) {
        rig_run_for(p->rig, SIM_S);
        assert_int_equal(live_slots(&p[0]), 1);
        assert_int_equal(live_slots(&p[1]), 1);
    }
}

static void test_a_link_is_lost_after_4_s_of_silence(struct player *p)
{
    play_room(p->rig, 3, NO_LIMITS);
    const uint32_t list[] = {play_id(&p[1]), 0x10000 | play_id(&p[2])};
    const sim_time heard = p->rig->now;
    host_sends(p, 1);
    play_do(&p[2], CMD_RECEIVE);
    leave_range(&p[2]);

    rig_run_until(p->rig, heard + LINK_TIME_OUT - TIMER_SLACK);
    assert_int_equal(live_slots(p), 3);
    assert_int_equal(live_slots(&p[2]), 2);
    begin_waiting(&p[2], 2 * PLAY_SETTLE);
    assert_message(play_event(&p[2]), EVENT_LINK_ENDED, LOST | 2);
    assert_delay(heard, p[2].words[0].first_edge, LINK_TIME_OUT, LINK_TIME_OUT + PLAY_SETTLE);
    assert_words(play_do(&p[2], CMD_SYSTEM_STATUS), 0);

    rig_run_until(p->rig, heard + LINK_TIME_OUT + PLAY_SETTLE + TIMER_SLACK);
    assert_int_equal(live_slots(p), 1);
    assert_words(play_do(p, CMD_POLL_ROOM), list[0], list[1]);
}

static void test_a_link_lost_before_21_ends_like_any_other(struct player *p)
{
    play_connect(&p[1], play_host(p));
    leave_range(p);
    rig_run_for(p->rig, LINK_TIME_OUT + PLAY_SETTLE);
    assert_state(&p[1], STATE_IDLE);
    assert_message(next_event(&p[1]), EVENT_LINK_ENDED, LOST | 1);
}

static void test_a_shorter_silence_does_no_harm(struct player *p)
{
    play_room(p->rig, 2, NO_LIMITS);
    for (uint32_t round = 0; round < 2; round++) {
        leave_range(&p[1]);
        rig_run_for(p->rig, LINK_TIME_OUT - 100 * SIM_MS);
        return_to_range(&p[1]);
        host_sends(p, round);
        assert_words(play_do(&p[1], CMD_RECEIVE), 4, round);
    }
}

static bool mute(void *station, const struct air_transmission *frame)
{
    return frame->source != air_address(station);
}

static void test_the_signal_returns_when_the_client_is_heard_again(struct player *p)
{
    play_room(p->rig, 2, NO_LIMITS);
    air_set_tap(p->rig->air, mute, p[1].station);
    rig_run_for(p->rig, LINK_TIME_OUT + PLAY_SETTLE);
    assert_int_equal(live_slots(p), 0);
    air_set_tap(p->rig->air, NULL, NULL);
    host_sends(p, 1);
    assert_int_equal(live_slots(p), 1);
}

static void test_a_host_that_starts_anew_is_silence_to_its_clients(struct player *p)
{
    play_room(p->rig, 2, NO_LIMITS);
    const sim_time heard = p->rig->now;
    host_sends(p, 1);
    play_do(&p[1], CMD_RECEIVE);
    begin_waiting(&p[1], 2 * LINK_TIME_OUT);
    play_login(p);
    play_join(&p[2], play_host(p));
    host_sends(p, 2);
    assert_message(play_event(&p[1]), EVENT_LINK_ENDED, LOST | 1);
    assert_delay(heard, p[1].words[0].first_edge, LINK_TIME_OUT, LINK_TIME_OUT + 2 * PLAY_SETTLE);
}

static void test_bye_silences_a_client(struct player *p)
{
    play_room(p->rig, 2, NO_LIMITS);
    play_do(&p[1], CMD_BYE);
    rig_run_for(p->rig, LINK_TIME_OUT + PLAY_SETTLE);
    assert_int_equal(live_slots(p), 0);
}

static void test_recovery_after_a_lost_link(struct player *p)
{
    struct player *client = &p[2];
    const uint32_t host = play_room(p->rig, 3, ONE_FRAME);
    const uint32_t id = play_id(client);
    play_do(p, CMD_CLOSE_ROOM);
    client_sends(client, 1, 10);
    host_sends(p, 1);
    play_do(p, CMD_RECEIVE);
    leave_range(client);
    rig_run_for(p->rig, LINK_TIME_OUT + PLAY_SETTLE);

    recover(client, host << 16 | id, 2);
    assert_int_equal(recovery(client, CMD_POLL_RECOVERY), STILL_TRYING);
    assert_words(play_do(client, CMD_SYSTEM_STATUS), STATE_CONNECTING << 24);
    return_to_range(client);
    rig_run_for(p->rig, SEARCH_TIME);
    assert_int_equal(recovery(client, CMD_POLL_RECOVERY), RECOVERED);
    assert_words(play_do(client, CMD_SYSTEM_STATUS), 0x05020000 | id);
    assert_int_equal(recovery(client, CMD_END_RECOVERY), RECOVERED);
    assert_error(client, CMD_POLL_RECOVERY, ERROR_WRONG_STATE);
    assert_error(client, CMD_END_RECOVERY, ERROR_WRONG_STATE);

    assert_int_equal(live_slots(p), 3);
    assert_message(next_event(client), EVENT_TIME_OUT);
    client_sends(client, 1, 20);
    host_sends(p, 2);
    assert_words(play_do(client, CMD_RECEIVE), 4, 2);
    assert_words(play_do(p, CMD_RECEIVE), 0x8000, 20);
}

static void test_recovery_works_in_every_slot_of_a_full_room_after_a_reset(struct player *p)
{
    const uint32_t host = play_room(p->rig, 5, NO_LIMITS);
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        struct player *client = &p[1 + slot];
        const uint32_t status = play_get(client, CMD_SYSTEM_STATUS);
        play_login(client);
        recover(client, host << 16 | (uint16_t)status, 1U << slot);
        assert_int_equal(recovery(client, CMD_END_RECOVERY), RECOVERED);
        assert_words(play_do(client, CMD_SYSTEM_STATUS), status);
    }
}

static void test_a_recovered_client_takes_the_packet_that_awaits_it(struct player *p)
{
    const uint32_t ids = leave_room(p);
    host_sends(p, 1);
    rig_run_for(p->rig, 10 * FRAME_TIME);
    recover(&p[2], ids, 2);
    assert_words(play_do(&p[2], CMD_RECEIVE), 4, 1);
    assert_message(next_event(p), EVENT_DATA);
}

// The host never hears that the client took it.
static void test_a_recovery_brings_no_packet_twice(struct player *p)
{
    const uint32_t host = play_room(p->rig, 2, ONE_FRAME);
    const uint32_t id = play_id(&p[1]);
    air_set_tap(p->rig->air, mute, p[1].station);
    host_sends(p, 1);
    assert_words(play_do(&p[1], CMD_RECEIVE), 4, 1);
    play_do(&p[1], CMD_HELLO);
    settle(p);
    air_set_tap(p->rig->air, NULL, NULL);
    recover(&p[1], host << 16 | id, 1);
    assert_message(next_event(p), EVENT_DATA);
    assert_no_words(play_do(&p[1], CMD_RECEIVE));
}

static void test_recovery_fails_at_once_unless_all_matches(struct player *p)
{
    const uint32_t ids = leave_room(p);
    const uint32_t masks[] = {0, 1, 3, 4, 6, 0x10, 0x12, 0x80000002};
    for (size_t i = 0; i < COUNT(masks); i++) {
        recover(&p[2], ids, masks[i]);
        check_failed(&p[2]);
    }
    recover(&p[2], ids ^ 0x8000, 2);
    check_failed(&p[2]);
    recover(&p[2], ids & 0xFFFF0000, 2);
    check_failed(&p[2]);
    recover(&p[3], ids, 2);
    check_failed(&p[3]);
    play_set(p, CMD_DISCONNECT, 2);
    recover(&p[2], ids, 2);
    check_failed(&p[2]);
}

static void test_recovery_without_a_host_fails_after_2_s(struct player *p)
{
    play_command(p, CMD_START_RECOVERY, WORDS(ABSENT_HOST << 16, 8));
    const sim_time start = p->rig->now;
    rig_run_until(p->rig, start + JOIN_TIME_OUT - TIMER_SLACK);
    assert_int_equal(recovery(p, CMD_POLL_RECOVERY), STILL_TRYING);
    rig_run_until(p->rig, start + JOIN_TIME_OUT + TIMER_SLACK);
    check_failed(p);
}

static void test_ending_a_recovery_in_mid_attempt_fails_it(struct player *p)
{
    recover(p, ABSENT_HOST << 16 | 1, 1);
    assert_int_equal(recovery(p, CMD_END_RECOVERY), RECOVERY_FAILED);
    assert_state(p, STATE_IDLE);
}

static void test_20_and_21_treat_a_recovery_as_a_join(struct player *p)
{
    const uint32_t ids = leave_room(p);
    recover(&p[2], ids ^ 0x10000, 2);
    assert_words(play_do(&p[2], CMD_POLL_CONNECT), JOIN_IN_PROGRESS);
    assert_words(play_do(&p[2], CMD_END_CONNECT), JOIN_FAILED);
    assert_error(&p[2], CMD_POLL_RECOVERY, ERROR_WRONG_STATE);

    recover(&p[2], ids, 1);
    assert_words(play_do(&p[2], CMD_POLL_CONNECT), JOIN_REFUSED);
    assert_words(play_do(&p[2], CMD_END_CONNECT), JOIN_FAILED);

    recover(&p[2], ids, 2);
    assert_words(play_do(&p[2], CMD_POLL_CONNECT), 0x10000 | (uint16_t)ids);
    assert_int_equal(recovery(&p[2], CMD_POLL_RECOVERY), RECOVERED);
    assert_words(play_do(&p[2], CMD_END_CONNECT), 0x10000 | (uint16_t)ids);
    assert_error(&p[2], CMD_POLL_RECOVERY, ERROR_WRONG_STATE);
}

static void test_hello_or_the_links_end_closes_a_recovery(struct player *p)
{
    const uint32_t ids = leave_room(p);
    recover(&p[2], ids, 2);
    play_do(&p[2], CMD_HELLO);
    assert_error(&p[2], CMD_POLL_RECOVERY, ERROR_WRONG_STATE);

    recover(&p[2], ids, 2);
    play_set(&p[2], CMD_DISCONNECT, 2);
    assert_error(&p[2], CMD_POLL_RECOVERY, ERROR_WRONG_STATE);

    recover(&p[2], ids, 2);
    assert_state(&p[2], STATE_CLIENT);
    play_set(p, CMD_DISCONNECT, 2);
    settle(p);
    assert_error(&p[2], CMD_POLL_RECOVERY, ERROR_WRONG_STATE);
}

int main(int argc, char **argv)
{
    static const struct pin_case cases[] = {
        CASE(test_signal_fills_the_live_slots),
        CASE(test_the_faintest_and_the_loudest_link_are_live),
        CASE(test_a_quiet_room_stays_alive),
        CASE(test_a_link_is_lost_after_4_s_of_silence),
        CASE(test_a_link_lost_before_21_ends_like_any_other),
        CASE(test_a_shorter_silence_does_no_harm),
        CASE(test_the_signal_returns_when_the_client_is_heard_again),
        CASE(test_a_host_that_starts_anew_is_silence_to_its_clients),
        CASE(test_bye_silences_a_client),
        CASE(test_recovery_after_a_lost_link),
        CASE(test_recovery_works_in_every_slot_of_a_full_room_after_a_reset),
        CASE(test_a_recovered_client_takes_the_packet_that_awaits_it),
        CASE(test_a_recovery_brings_no_packet_twice),
        CASE(test_recovery_fails_at_once_unless_all_matches),
        CASE(test_recovery_without_a_host_fails_after_2_s),
        CASE(test_ending_a_recovery_in_mid_attempt_fails_it),
        CASE(test_20_and_21_treat_a_recovery_as_a_join),
        CASE(test_hello_or_the_links_end_closes_a_recovery),
    };
    return run_cases(argc, argv, cases, COUNT(cases), 5);
}
