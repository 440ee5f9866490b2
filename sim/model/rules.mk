MODEL_SRCS := $(wildcard sim/model/*.c)
HOST_SRCS += $(MODEL_SRCS)
