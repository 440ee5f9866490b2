# A folder's C files make one ROM. What the ROMs share comes from a library.

GBA_CC := arm-none-eabi-gcc
GBA_ARCH := -mcpu=arm7tdmi -mthumb
GBA_CFLAGS := $(GBA_ARCH) -std=c11 -O2 -g -ffunction-sections -fdata-sections -Isw
GBA_LDFLAGS := $(GBA_ARCH) -nostartfiles --specs=nano.specs --specs=nosys.specs -Wl,--gc-sections
GBA_ROMS := $(patsubst sw/gba/%/main.c,$(BUILD)/roms/%.gba,$(wildcard sw/gba/*/main.c))
gba_objects = $(patsubst %.c,$(BUILD)/arm/%.o,$(wildcard $(1:%=sw/gba/%/*.c)))

PRODUCTS += $(GBA_ROMS)
TEST_INPUTS += $(GBA_ROMS)
LINTS += lint-gba

$(BUILD)/arm/%.o: %.c
	$(call step,ARM-CC)
	$(Q)$(GBA_CC) $(GBA_CFLAGS) $(SOURCE_WARNINGS) -MMD -MP -c $< -o $@

$(BUILD)/arm/libgba.a: $(call gba_objects,runtime rfu lobby)
	$(call step,AR)
	$(Q)rm -f $@ && arm-none-eabi-ar qcs $@ $^

$(BUILD)/arm/%.elf: sw/gba/runtime/start.S $$(call gba_objects,$$*) $(BUILD)/arm/libgba.a \
                    sw/gba/runtime/rom.ld
	$(call step,ARM-LD)
	$(Q)$(GBA_CC) $(GBA_LDFLAGS) -T $(filter %.ld,$^) $(filter-out %.ld,$^) -o $@

$(BUILD)/roms/%.gba: $(BUILD)/arm/%.elf
	$(call step,ROM)
	$(Q)arm-none-eabi-objcopy -O binary $< $@

.PHONY: lint-gba
lint-gba: $(patsubst %.c,$(BUILD)/arm/%.tidy,$(wildcard sw/gba/*/*.c))

GBA_LIBC_HEADERS = $(dir $(shell $(GBA_CC) -print-file-name=libc.a))../include
$(BUILD)/arm/%.tidy: %.c $(BUILD)/arm/%.o .clang-tidy
	$(call step,TIDY)
	$(Q)clang-tidy --quiet $< -- --target=arm-none-eabi $(GBA_CFLAGS) \
	    -isystem $(GBA_LIBC_HEADERS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@
