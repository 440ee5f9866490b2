#!/usr/bin/env bash
# Gives each fuzz target a seeded run from an empty corpus. FUZZ_RUNS and FUZZ_SEED change it.
# An input that fails is kept beside the target; pass it as the target's argument to repeat it.
set -u

status=0
for source in tests/fuzz/fuzz_*.c; do
    fuzzer=${BUILD:-build}/${source%.c}
    if "$fuzzer" -seed="${FUZZ_SEED:-1}" -runs="${FUZZ_RUNS:-20000}" -max_len=1024 -len_control=0 \
        -timeout=20 -artifact_prefix="$fuzzer-" >"$fuzzer.log" 2>&1; then
        echo "ok - $source: $(grep -o 'DONE.*ft: [0-9]*' "$fuzzer.log" | grep -o 'cov.*')"
    else
        echo "not ok - $source"
        tail -n 50 "$fuzzer.log" | sed 's/^/# /'
        status=1
    fi
done
exit "$status"
