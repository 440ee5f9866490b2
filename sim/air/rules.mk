HOST_SRCS += $(wildcard sim/air/*.c)
