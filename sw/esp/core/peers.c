#include "esp/core/peers.h"

#include "esp/core/packet.h"

// Writes the address at the front, and moves the first `count` entries back to make room.
static void put_first(struct peers *peers, const uint8_t *address, size_t count)
{
    memmove(peers->addresses + 1, peers->addresses, count * RADIO_ADDRESS_BYTES);
    memcpy(peers->addresses[0], address, RADIO_ADDRESS_BYTES);
}

static void remove_last(struct peers *peers, const struct radio_driver *driver)
{
    driver->remove_peer(driver->context, peers->addresses[--peers->count]);
}

bool peers_touch(struct peers *peers, const uint8_t *address)
{
    for (size_t i = 0; i < peers->count; i++) {
        if (same_address(peers->addresses[i], address)) {
            put_first(peers, address, i);
            return true;
        }
    }
    return false;
}

bool peers_admit(struct peers *peers, const struct radio_driver *driver, const uint8_t *address,
                 const struct radio_settings *settings)
{
    if (peers_touch(peers, address)) {
        return true;
    }
    if (peers->count == PEERS_MAX) {
        remove_last(peers, driver);
    }
    if (!driver->add_peer(driver->context, address, settings)) {
        return false;
    }
    put_first(peers, address, peers->count++);
    return true;
}

void peers_clear(struct peers *peers, const struct radio_driver *driver)
{
    while (peers->count > 0) {
        remove_last(peers, driver);
    }
}
