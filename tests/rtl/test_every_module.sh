#!/usr/bin/env bash
# Every Verilog module has a bench, in the folder of tests/rtl that is named as its own.
set -u

for source in rtl/*/*.v boards/*/*.v; do
    folder=$(basename "$(dirname "$source")")
    while read -r module; do
        bench=tests/rtl/$folder/tb_$module.v
        if grep -qsE "^ +$module (#|dut )" "$bench"; then
            echo "ok - $module has a bench"
        else
            echo "not ok - $module needs a bench in $bench"
        fi
    done < <(sed -n 's/^module \([A-Za-z0-9_]*\).*/\1/p' "$source")
done
