// A client: getting into a room, and answering its host's polls.
#include "parts.h"

#define RETRY_INTERVAL (10 * MS)
#define JOIN_LIMIT     (2000 * MS) // Ruling

static void start_attempt(struct rfu_model *model, uint16_t host_id, uint16_t id, uint8_t slot)
{
    const struct sighting *listed = rfum_search_find(model, host_id);
    model->mode = CONNECTING;
    model->client = (struct client){
        .id = id,
        .host_id = host_id,
        .slot = slot,
        .host_known = listed != NULL,
        .host_address = listed ? listed->address : 0,
        .attempt = rfum_new_stamp(model),
        .retry_at = model->now,
        .give_up_at = model->now + JOIN_LIMIT,
    };
}

void rfum_client_join(struct rfu_model *model, uint16_t host_id)
{
    start_attempt(model, host_id, rfum_new_id(model), NO_SLOT);
    model->client.unconfirmed = true;
}

void rfum_client_recover(struct rfu_model *model, uint16_t host_id, uint16_t id, uint32_t mask)
{
    uint8_t slot = 0;
    while (slot < SLOTS && mask != 1U << slot) {
        slot++;
    }
    start_attempt(model, host_id, id, slot);
    model->client.recovering = true;
    model->client.failed = slot == SLOTS;
}

static bool is_trying(const struct rfu_model *model)
{
    return model->mode == CONNECTING && !model->client.failed;
}

static void ask_to_join(struct rfu_model *model)
{
    struct client *client = &model->client;
    struct frame request = {
        .kind = client->host_known ? FRAME_JOIN : FRAME_SEEK,
        .target = client->host_address,
        .attempt = client->attempt,
        .host_id = client->host_id,
        .client_id = client->id,
        .slot = client->slot,
    };
    rfum_transmit(model, &request);
    client->retry_at = model->now + RETRY_INTERVAL;
}

static void hear_answer(struct rfu_model *model, const struct frame *answer)
{
    struct client *client = &model->client;
    if (answer->slot == NO_SLOT) {
        client->failed = true;
        return;
    }
    model->mode = CLIENT;
    client->slot = answer->slot;
    client->room = answer->room;
    client->ticket = answer->ticket;
    client->newest = answer->stamp;
    client->heard_at = model->now;
    if (!client->recovering || model->taken.host_address != answer->sender) {
        model->taken = (struct taken){.host_address = answer->sender};
    }
}

// Ruling: before its End connect, a client that is dropped becomes a failed join.
static void end_link(struct rfu_model *model, bool lost)
{
    struct client *client = &model->client;
    model->mode = client->unconfirmed && !lost ? CONNECTING : IDLE;
    client->failed = true;
    client->recovering = false;
    client->end_untold = true;
    client->lost = lost;
}

static void take(struct rfu_model *model, const struct frame *poll)
{
    struct client *client = &model->client;
    model->taken.send = poll->send;
    if (poll->packet.length > 0) {
        client->unread = poll->packet;
    }
    if (client->held.length > 0) {
        client->collected = client->held;
        client->collected_by = poll->send;
        client->held.length = 0;
    }
}

static void hear_poll(struct rfu_model *model, const struct frame *poll)
{
    struct client *client = &model->client;
    client->newest = poll->stamp;
    client->heard_at = model->now;
    if (poll->tickets[client->slot] != client->ticket) {
        end_link(model, false);
        return;
    }
    if (poll->addressed >> client->slot & 1 && poll->send > model->taken.send) {
        take(model, poll);
    }
    if (poll->asked >> client->slot & 1) {
        struct frame reply = {
            .kind = FRAME_REPLY,
            .target = client->host_address,
            .room = client->room,
            .ticket = client->ticket,
            .echo = poll->stamp,
            .taken = model->taken.send,
            .send = client->collected_by,
            .packet = client->collected,
        };
        rfum_transmit(model, &reply);
    }
}

void rfum_client_hear(struct rfu_model *model, const struct frame *frame)
{
    struct client *client = &model->client;
    const bool from_host = client->host_known && frame->sender == client->host_address;
    const bool for_attempt =
        is_trying(model) && frame->target == model->address && frame->attempt == client->attempt;

    if (frame->kind == FRAME_HERE && for_attempt && !client->host_known) {
        client->host_known = true;
        client->host_address = frame->sender;
        ask_to_join(model);
    } else if (frame->kind == FRAME_ANSWER && for_attempt && from_host) {
        hear_answer(model, frame);
    } else if (frame->kind == FRAME_POLL && model->mode == CLIENT && from_host &&
               frame->room == client->room && frame->stamp > client->newest) {
        hear_poll(model, frame);
    }
}

rfu_time rfum_client_due(const struct rfu_model *model)
{
    const struct client *client = &model->client;
    if (model->mode == CLIENT) {
        return client->heard_at + SILENCE_LIMIT;
    }
    return is_trying(model) ? earlier(client->retry_at, client->give_up_at) : RFU_NEVER;
}

void rfum_client_run(struct rfu_model *model)
{
    if (rfum_client_due(model) > model->now) {
        return;
    }
    if (model->mode == CLIENT) {
        end_link(model, true);
    } else if (model->now >= model->client.give_up_at) {
        model->client.failed = true;
    } else {
        ask_to_join(model);
    }
}
