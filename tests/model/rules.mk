HOST_SRCS += tests/model/party.c
