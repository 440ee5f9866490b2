#include "firmware/room/search.h"

#include <string.h>

#define SIGHTING_LIFE MILLISECONDS(3000)

struct sighting *search_find(struct search *search, uint16_t host_id)
{
    for (unsigned i = 0; i < search->count; i++) {
        if (search->sightings[i].route.host_id == host_id) {
            return &search->sightings[i];
        }
    }
    return NULL;
}

void search_hear(struct search *search, const struct air_message *beacon, ticks now)
{
    const struct airframe *frame = &beacon->frame;
    struct sighting *sighting = search_find(search, frame->beacon.host_id);

    if (!sighting && search->count < RFU_SEARCH_HOSTS) {
        sighting = &search->sightings[search->count++];
        sighting->route = (struct route){beacon->address, frame->beacon.host_id, frame->room};
    }
    // Ruling: a console joins by id, so a second room with the same id stays unlisted.
    if (sighting && comes_by(&sighting->route, beacon)) {
        sighting->expires = now + SIGHTING_LIFE;
        sighting->next_slot = frame->beacon.next_slot;
        memcpy(sighting->beacon, frame->beacon.words, sizeof sighting->beacon);
    }
}

void search_forget_silent(struct search *search, struct agenda *agenda)
{
    unsigned kept = 0;
    for (unsigned i = 0; i < search->count; i++) {
        if (!is_due(agenda, search->sightings[i].expires)) {
            if (kept != i) {
                search->sightings[kept] = search->sightings[i];
            }
            kept++;
        }
    }
    search->count = kept;
}
