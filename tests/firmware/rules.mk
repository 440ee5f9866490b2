FIRMWARE_TEST_SRCS := $(filter-out tests/firmware/test_%,$(wildcard tests/firmware/*.c))
HOST_SRCS += $(FIRMWARE_TEST_SRCS)
FUZZ_SRCS += $(FIRMWARE_TEST_SRCS)
