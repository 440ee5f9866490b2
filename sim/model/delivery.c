// A host's polls: they deliver its packet, collect the clients', and keep quiet links alive.
#include "parts.h"

#define TRANSMISSION        (2800 * US)
#define KEEP_ALIVE_INTERVAL (100 * MS)
#define LONGEST_ROUND_TRIP  (500 * MS)
#define FAREWELL_REPEATS    8
#define FAREWELL_INTERVAL   (10 * MS)

static struct frame roll_call(const struct host *host)
{
    struct frame frame = {.kind = FRAME_POLL, .room = host->room};
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        frame.tickets[slot] = host->members[slot].ticket;
    }
    return frame;
}

static void poll(struct rfu_model *model, uint8_t asked)
{
    const struct delivery *delivery = &model->host.delivery;
    struct frame frame = roll_call(&model->host);
    frame.asked = asked;
    if (delivery->waiting) {
        frame.addressed = delivery->waiting;
        frame.send = delivery->send;
        frame.packet = delivery->packet;
    }
    rfum_transmit(model, &frame);
}

static void poll_everyone(struct rfu_model *model)
{
    poll(model, rfum_room_slots(model));
    model->host.keep_alive_at = model->now + KEEP_ALIVE_INTERVAL;
}

// Ruling: a transmission lasts 2.8 ms, or as long as the slowest client needs to answer.
static rfu_time resend_interval(const struct host *host)
{
    rfu_time interval = TRANSMISSION;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const rfu_time round_trip = host->members[slot].round_trip;
        interval = later(interval, round_trip + round_trip / 4);
    }
    return interval;
}

void rfum_delivery_start(struct rfu_model *model)
{
    struct delivery *delivery = &model->host.delivery;
    *delivery = (struct delivery){
        .send = rfum_new_stamp(model),
        .packet = delivery->packet,
        .waiting = rfum_room_slots(model),
        .transmissions_left = (uint8_t)(model->settings.setup >> 8),
        .resend_at = model->now + resend_interval(&model->host),
        .untold = true,
    };
    if (delivery->waiting) {
        poll_everyone(model);
    }
}

void rfum_delivery_forget(struct rfu_model *model, uint32_t slots)
{
    struct delivery *delivery = &model->host.delivery;
    delivery->waiting &= (uint8_t)~slots;
    delivery->took &= (uint8_t)~slots;
    delivery->inactive &= (uint8_t)~slots;

    model->farewell = (struct farewell){
        .poll = roll_call(&model->host),
        .repeats = FAREWELL_REPEATS,
        .repeat_at = model->now + FAREWELL_INTERVAL,
    };
    rfum_transmit(model, &model->farewell.poll);
}

static void measure_round_trip(struct member *member, rfu_time now, uint64_t echo)
{
    const rfu_time sample = earlier(now - earlier(echo, now), LONGEST_ROUND_TRIP);
    member->round_trip = member->round_trip ? (7 * member->round_trip + sample) / 8 : sample;
}

static void hear_member(struct rfu_model *model, unsigned slot, const struct frame *reply)
{
    struct member *member = &model->host.members[slot];
    member->newest = reply->stamp;
    member->heard_at = model->now;
    measure_round_trip(member, model->now, reply->echo);
    if (reply->packet.length > 0 && reply->send > member->collected) {
        member->collected = reply->send;
        member->unread = reply->packet;
    }

    struct delivery *delivery = &model->host.delivery;
    const uint8_t bit = (uint8_t)(1U << slot);
    if (delivery->waiting & bit && reply->taken == delivery->send) {
        delivery->waiting ^= bit;
        delivery->took |= bit;
    }
}

void rfum_delivery_hear(struct rfu_model *model, const struct frame *reply)
{
    if (!is_host(model) || reply->target != model->address || reply->room != model->host.room) {
        return;
    }
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const struct member *member = &model->host.members[slot];
        if (member->ticket && member->ticket == reply->ticket && reply->stamp > member->newest) {
            hear_member(model, slot, reply);
        }
    }
}

static rfu_time resend_due(const struct rfu_model *model)
{
    const struct delivery *delivery = &model->host.delivery;
    return is_host(model) && delivery->waiting ? delivery->resend_at : RFU_NEVER;
}

static rfu_time keep_alive_due(const struct rfu_model *model)
{
    return is_host(model) ? model->host.keep_alive_at : RFU_NEVER;
}

static rfu_time farewell_due(const struct rfu_model *model)
{
    return model->farewell.repeats ? model->farewell.repeat_at : RFU_NEVER;
}

rfu_time rfum_delivery_due(const struct rfu_model *model)
{
    return earlier(resend_due(model), earlier(keep_alive_due(model), farewell_due(model)));
}

static void resend(struct rfu_model *model)
{
    struct delivery *delivery = &model->host.delivery;
    if (delivery->transmissions_left && --delivery->transmissions_left == 0) {
        delivery->inactive = delivery->waiting;
        delivery->waiting = 0;
        return;
    }
    poll(model, delivery->waiting);
    delivery->resend_at = model->now + resend_interval(&model->host);
}

void rfum_delivery_run(struct rfu_model *model)
{
    if (resend_due(model) <= model->now) {
        resend(model);
    }
    if (keep_alive_due(model) <= model->now) {
        poll_everyone(model);
    }
    if (farewell_due(model) <= model->now) {
        rfum_transmit_again(model, &model->farewell.poll);
        model->farewell.repeats--;
        model->farewell.repeat_at = model->now + FAREWELL_INTERVAL;
    }
}
