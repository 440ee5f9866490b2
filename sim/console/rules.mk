HOST_SRCS += $(wildcard sim/console/*.c)
HOST_LIBS += -lmgba
