HOST_SRCS += $(filter-out sim/main.c,$(wildcard sim/*.c))
