// The frames that models exchange.
//
// Each frame states how things stand rather than what changed, so a later one makes up for a lost
// one. Each has a stamp: its sender's time, raised if need be so that no two are equal. A receiver
// ignores what is no newer than the last it heard from that peer, which undoes duplication and
// reordering. Stamps also name rooms, joins and sends, and at 64 bits they never wrap.
#pragma once

#include "packet.h"
#include "rfu_model.h"

#define BEACON_WORDS 6

enum frame_kind {
    FRAME_BEACON, // host to all: an open room
    FRAME_SEEK,   // joiner to all: who has this id?
    FRAME_HERE,   // host to joiner: I have
    FRAME_JOIN,   // joiner to one host, so that two hosts with one id never both admit it
    FRAME_ANSWER, // host to joiner: a slot, or none
    FRAME_POLL,   // host to its clients: who is in the room, and perhaps a packet
    FRAME_REPLY,  // client to host, for each poll that asks for one
    FRAME_KINDS,
};

// A frame carries only the fields of its kind; the others read as 0.
struct frame {
    enum frame_kind kind;
    uint64_t sender, stamp;
    uint64_t target;  // an address
    uint64_t room;    // the stamp of its opening
    uint64_t attempt; // the stamp of the join's start
    uint16_t host_id, client_id;
    uint8_t slot; // or NO_SLOT: in a beacon a full room, in a join any, in an answer a refusal
    uint32_t beacon[BEACON_WORDS];

    uint32_t ticket;         // names one admission to a room; never 0
    uint32_t tickets[SLOTS]; // who holds each slot; 0 for nobody
    uint8_t asked;           // the slots that are to reply
    uint8_t addressed;       // the slots that are to take the packet
    uint64_t echo;           // the stamp of the poll that is answered
    uint64_t taken;          // the last send that the client took
    uint64_t send;           // the send that carries or collected the packet
    struct packet packet;
};

size_t rfum_frame_encode(const struct frame *frame, uint8_t bytes[RFU_MAX_FRAME]);

// False unless the bytes are one whole frame, with its slot and its packet's length in range.
bool rfum_frame_decode(struct frame *frame, const uint8_t *bytes, size_t length);
