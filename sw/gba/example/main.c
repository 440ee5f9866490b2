// The least that two consoles need to talk. Hold A at power-on to host; without it, join.
#include "gba/rfu/rfu.h"
#include "gba/runtime/registers.h"
#include "gba/runtime/system.h"

enum { GAME_ID = 0x1234 };

static int host(void)
{
    int error = rfu_set_beacon(&(struct rfu_beacon){GAME_ID, "Example", "Host"});
    error = error ? error : rfu_open_room();
    while (!error) {
        system_sleep(IRQ_VBLANK);
        error = rfu_send(RFU_HOST, "Hello!", 6);
    }
    return error;
}

// Returns a host's id, or an error.
static int find_host(void)
{
    struct rfu_room rooms[RFU_MAX_ROOMS];
    int result = rfu_start_search();
    while (result >= 0) {
        system_sleep(IRQ_VBLANK);
        result = rfu_poll_search(rooms);
        for (int i = 0; i < result; i++) {
            if (rooms[i].beacon.game_id == GAME_ID) {
                int error = rfu_end_search();
                return error ? error : rooms[i].id;
            }
        }
    }
    return result;
}

static int join(struct rfu_link *link)
{
    int id = find_host();
    int result = id < 0 ? id : rfu_start_join(link, (uint16_t)id);
    if (result == 0) {
        while ((result = rfu_poll_join(link)) == RFU_PENDING) {
            system_sleep(IRQ_VBLANK);
        }
    }
    return result;
}

static int join_and_listen(void)
{
    struct rfu_link link = {0};
    struct rfu_event event;
    struct rfu_inbox inbox = {0};
    int result = join(&link);
    result = result ? result : rfu_wait();
    result = result ? result : rfu_wait_event(&event, 1000, NULL);
    result = result ? result : rfu_receive(&inbox);
    if (result > 0) {
        say("Slot %u got %u bytes from the host.", link.slot, (unsigned)inbox.from[RFU_HOST].size);
    }
    return result;
}

int main(void)
{
    struct pad pad = {0};
    system_start();
    system_sleep(IRQ_VBLANK);
    pad_read(&pad);

    int result = rfu_start();
    result = result ? result : rfu_setup(RFU_RETAIL_SETUP);
    if (result == 0) {
        result = pad.held & KEY_A ? host() : join_and_listen();
    }
    say("Finished: %s.", rfu_error_text(result));
    for (;;) {
        system_sleep(IRQ_VBLANK);
    }
}
