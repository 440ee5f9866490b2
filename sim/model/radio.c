// Stamps, ids, and the frames that wait for the embedder.
#include "parts.h"

#include <string.h>

uint64_t rfum_new_stamp(struct rfu_model *model)
{
    model->last_stamp = later(model->now, model->last_stamp + 1);
    return model->last_stamp;
}

// The top of Knuth's 64-bit linear congruential generator, two steps on so that small seeds differ.
uint16_t rfum_new_id(struct rfu_model *model)
{
    for (int step = 0; step < 2; step++) {
        model->random =
            model->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    }
    return (uint16_t)(1 + (model->random >> 32) % 0xFFFF);
}

static void drop_oldest(struct outbox *outbox)
{
    outbox->first = (outbox->first + 1) % OUTBOX_FRAMES;
    outbox->count--;
}

void rfum_transmit_again(struct rfu_model *model, const struct frame *frame)
{
    struct outbox *outbox = &model->outbox;
    if (outbox->count == OUTBOX_FRAMES) {
        drop_oldest(outbox);
    }
    struct encoded *place = &outbox->frames[(outbox->first + outbox->count++) % OUTBOX_FRAMES];
    place->length = rfum_frame_encode(frame, place->bytes);
}

void rfum_transmit(struct rfu_model *model, struct frame *frame)
{
    frame->sender = model->address;
    frame->stamp = rfum_new_stamp(model);
    rfum_transmit_again(model, frame);
}

size_t rfu_model_take_frame(struct rfu_model *model, uint8_t frame[RFU_MAX_FRAME])
{
    struct outbox *outbox = &model->outbox;
    if (outbox->count == 0) {
        return 0;
    }
    const struct encoded *oldest = &outbox->frames[outbox->first];
    memcpy(frame, oldest->bytes, oldest->length);
    drop_oldest(outbox);
    return oldest->length;
}
