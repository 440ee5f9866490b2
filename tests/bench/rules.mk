HOST_SRCS += tests/bench/figures.c
BENCHES += tests/bench/bench_fpga.sh
