ICEBREAKER := $(BUILD)/icebreaker
ICEBREAKER_SRCS := $(wildcard boards/icebreaker/*.v)
FLASH_IMAGE := $(BUILD)/openrfu-icebreaker.bin
BENCH_INPUTS += $(FLASH_IMAGE)

.PHONY: bitstream flash
bitstream: ## Build the iCEBreaker's flash image: gateware and firmware
	+$(call needs,build fpga,$(FLASH_IMAGE))

flash: bitstream ## Write that image to a connected iCEBreaker
	iceprog $(FLASH_IMAGE)

$(ICEBREAKER)/netlist.json: $(RTL_INPUTS) $(ICEBREAKER_SRCS)
	$(call step,YOSYS)
	$(Q)yosys -q -l $(ICEBREAKER)/yosys.log \
	    -p 'read_verilog $(RTL_INCLUDES) $(RTL_SRCS) $(ICEBREAKER_SRCS) $(PICORV32)' \
	    -p 'synth_ice40 -top icebreaker -device u -spram -json $@'

# nextpnr fails when the design misses --freq.
$(ICEBREAKER)/routed.asc: $(ICEBREAKER)/netlist.json boards/icebreaker/icebreaker.pcf
	$(call step,NEXTPNR)
	$(Q)nextpnr-ice40 -q -l $(ICEBREAKER)/nextpnr.log --up5k --package sg48 --freq 24 --seed 1 \
	    --json $< --pcf $(word 2,$^) --asc $@

# The firmware goes where the boot ROM looks for it, after erased bytes.
FIRMWARE_OFFSET = $(shell sed -n 's/^.define IMAGE_FLASH_OFFSET *\(0x[0-9A-F]*\).*/\1/p' \
                          sw/protocol/image.h)
$(FLASH_IMAGE): $(ICEBREAKER)/routed.asc $(FIRMWARE)
	$(call step,IMAGE)
	$(Q)icepack $< $(ICEBREAKER)/gateware.bin
	$(Q)objcopy -I binary -O binary --gap-fill 0xFF --pad-to $(FIRMWARE_OFFSET) \
	    $(ICEBREAKER)/gateware.bin $@
	$(Q)cat $(FIRMWARE) >>$@
