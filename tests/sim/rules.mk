# Each C file in roms/ is a small console program, built on the runtime of sw/gba.

SIM_TEST_ROMS := $(patsubst %.c,$(BUILD)/%.gba,$(wildcard tests/sim/roms/*.c))

HOST_SRCS += tests/sim/fake_adapter.c
TIDY_SRCS += tests/sim/pixels.c
TEST_INPUTS += $(SIM) $(SAN_SIM) $(SIM_TEST_ROMS) $(BUILD)/tests/sim/pixels
lint-gba: $(patsubst %.c,$(BUILD)/arm/%.tidy,$(wildcard tests/sim/roms/*.c))

$(SIM_TEST_ROMS): $(BUILD)/%.gba: sw/gba/runtime/start.S $(BUILD)/arm/%.o $(BUILD)/arm/libgba.a \
                                  sw/gba/runtime/rom.ld
	$(call step,ROM)
	$(Q)$(GBA_CC) $(GBA_LDFLAGS) -T $(filter %.ld,$^) $(filter-out %.ld,$^) -o $(@:.gba=.elf)
	$(Q)arm-none-eabi-objcopy -O binary $(@:.gba=.elf) $@

$(BUILD)/tests/sim/pixels: $(BUILD)/opt/tests/sim/pixels.o
	$(call step,LD)
	$(Q)$(CC) $(LDFLAGS) $^ -lpng -o $@
