# The rig uses no test library, so that benches and soaks can link it too.
HOST_SRCS += $(wildcard tests/support/*.c)
