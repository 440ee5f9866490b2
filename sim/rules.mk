HOST_SRCS += $(filter-out sim/main.c,$(wildcard sim/*.c))
HOST_LIBS += -lpng
TIDY_SRCS += sim/main.c

SIM := $(BUILD)/bin/openrfu-sim
SAN_SIM := $(BUILD)/san/bin/openrfu-sim
PRODUCTS += $(SIM)

$(SIM): $(BUILD)/opt/sim/main.o $(BUILD)/opt/libhost.a
	$(call link,OPT)

$(SAN_SIM): $(BUILD)/san/sim/main.o $(BUILD)/san/libhost.a
	$(call link,SAN)

$(SIM) $(SAN_SIM): LDFLAGS += $(addprefix -u ,$(shell grep -rhoE --include='*.c' --include='*.cpp' \
    '\*(rtl|model)_adapter_create\b' sim | tr -d '*'))
