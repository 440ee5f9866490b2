// Access to the SoC's registers, for the firmware and the boot ROM.
#pragma once

#include <stdint.h>

#include "registers.h"

#define IO(block, offset) (*(volatile uint32_t *)(IO_BASE + (block) + (offset)))
