#include "protocol/frame.h"

static const struct frame_progress frame_start = {.crc = CRC32_START};

void frame_decoder_init(struct frame_decoder *decoder)
{
    decoder->progress = frame_start;
    decoder->counters = (struct frame_counters){0};
}

bool frame_finish(struct frame_decoder *decoder, struct frame *frame)
{
    const struct frame_progress at = decoder->progress;
    decoder->progress = frame_start;

    if (at.length == 0 && !at.escaped) {
        return false; // the gap between two frames
    }
    if (at.escaped || at.length < FRAME_HEADER_BYTES + FRAME_CRC_BYTES ||
        at.length > FRAME_MAX_BYTES || at.crc != CRC32_RESIDUE) {
        decoder->counters.corrupt++;
        return false;
    }
    if (decoder->bytes[0] != FRAME_VERSION) {
        decoder->counters.other_version++;
        return false;
    }
    decoder->counters.good++;
    *frame = (struct frame){
        .type = decoder->bytes[1],
        .payload = decoder->bytes + FRAME_HEADER_BYTES,
        .length = at.length - FRAME_HEADER_BYTES - FRAME_CRC_BYTES,
    };
    return true;
}
