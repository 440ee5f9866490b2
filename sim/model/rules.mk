MODEL_SRCS := $(wildcard sim/model/*.c)
HOST_SRCS += $(MODEL_SRCS)

# The example links the model and nothing else, as an embedder would.
MODEL_EXAMPLE := $(BUILD)/examples/two_players
PRODUCTS += $(MODEL_EXAMPLE)
TEST_INPUTS += $(MODEL_EXAMPLE)
TIDY_SRCS += sim/model/example/two_players.c

$(MODEL_EXAMPLE): HOST_LIBS :=
$(MODEL_EXAMPLE): $(patsubst %.c,$(BUILD)/opt/%.o,sim/model/example/two_players.c $(MODEL_SRCS))
	$(call link,OPT)
