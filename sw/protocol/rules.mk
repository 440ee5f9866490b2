PROTOCOL_SRCS := $(wildcard sw/protocol/*.c)
HOST_SRCS += $(PROTOCOL_SRCS)
