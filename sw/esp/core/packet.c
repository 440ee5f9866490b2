#include "esp/core/packet.h"

void packet_queue_init(struct packet_queue *queue)
{
    queue->count = 0;
    for (uint8_t slot = 0; slot < PACKET_QUEUE_SLOTS; slot++) {
        queue->order[slot] = slot;
    }
}

void packet_queue_push(struct packet_queue *queue, const struct packet *packet)
{
    queue->slots[queue->order[queue->count++]] = *packet;
}

void packet_queue_move_to_back(struct packet_queue *queue, size_t position)
{
    const uint8_t slot = queue->order[position];
    memmove(queue->order + position, queue->order + position + 1, queue->count - position - 1);
    queue->order[queue->count - 1] = slot;
}

void packet_queue_remove(struct packet_queue *queue, size_t position)
{
    packet_queue_move_to_back(queue, position);
    queue->count--;
}

size_t packet_queue_count(const struct packet_queue *queue, const uint8_t *address)
{
    size_t count = 0;
    for (size_t i = 0; i < queue->count; i++) {
        count += same_address(packet_queue_at(queue, i)->address, address);
    }
    return count;
}
