SOAK := $(BUILD)/tests/soak/soak
TEST_INPUTS += $(SOAK)
TIDY_SRCS += tests/soak/soak.c

$(SOAK): $(BUILD)/opt/tests/soak/soak.o $(BUILD)/opt/libhost.a
	$(call link,OPT)

.PHONY: soak-boards soak-native
SOAKS += soak-boards soak-native
soak-boards: $(SOAK)
	@$(SOAK) boards 600
soak-native: $(SOAK)
	@$(SOAK) native 3600
