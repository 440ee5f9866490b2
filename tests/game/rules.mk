HOST_SRCS += $(wildcard tests/game/*.c)
