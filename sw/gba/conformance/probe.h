// Commands and events whose every outcome is a number that a rule can check and show.
#pragma once

#include "gba/conformance/clock.h"
#include "gba/conformance/report.h"
#include "gba/rfu/rfu.h"

// A command's outcome is the length of its reply, or one of these.
enum { TOO_FEW = 0xEE00, WRONG_STATE = 0xEE01, UNKNOWN = 0xEE02, NO_ANSWER = 0xDEAD };

enum { VERSION = 0x00830117, BEACON_WORDS = 6, ROOM_WORDS = 1 + BEACON_WORDS };
enum { JOINING = 0x01000000, JOIN_REFUSED = 0x02FF0000, JOIN_ENDED = 0x03FF0000 };
enum { RECOVERED, NOT_RECOVERED, RECOVERING };

#define NO_EVENT      0u
#define EVENT_TIMEOUT RFU_HEADER(0x27, 0)
#define EVENT_DATA    RFU_HEADER(0x28, 0)
#define EVENT_MISSED  RFU_HEADER(0x28, 1)
#define EVENT_ENDED   RFU_HEADER(0x29, 1)

extern uint32_t reply[32];       // of the last command
extern uint32_t event_parameter; // of the last event

uint32_t run_with(unsigned command, const uint32_t *parameters, size_t count);
uint32_t run(unsigned command);
#define RUN(command, ...)                                                                          \
    run_with(command, (const uint32_t[]){__VA_ARGS__},                                             \
             sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

// The first word of the reply, or the outcome if there is none.
uint32_t ask(unsigned command);

uint32_t state(void);
uint32_t own_id(void);

// Asks for as long as the answer is `pending`, and returns the last answer.
uint32_t ask_while(unsigned command, uint32_t pending, unsigned milliseconds);

// The same for a recovery's status, of which only the low byte counts.
uint32_t recovery_within(unsigned milliseconds);

// The header of the event that ends the present wait. After NO_EVENT the console has the clock.
uint32_t event_within(unsigned milliseconds);

// Runs a command that waits, and returns its event, or its outcome if that is an error.
uint32_t event_after(unsigned command, unsigned milliseconds);

// Reset, login and the setup word.
void restart_with(uint32_t setup);
void restart(void);

// Checks that the present state refuses and accepts the commands that it should.
void expect_valid_commands(enum rfu_state present);
