`default_nettype none
`include "registers.vh"

module tb_io_uart;
    localparam DEADLINE = 200_000, DEPTH = 512;
    `include "bench.vh"
    `include "bus.vh"
    `include "serial.vh"

    localparam [31:0] NOTHING = 32'hFFFFFFFF;

    reg i_reset;
    wire o_stall, o_readable, o_rts, o_at_rest;
    wire unused = |{i_offset, wdata[31:8]};

    io_uart dut (
        .i_wdata(wdata[7:0]),
        .*
    );

    `WATCH_REST(o_at_rest && !i_reset && !i_read && !i_write, {i_reset, i_read, i_write, i_rx},
                {o_rdata, o_readable, o_tx, o_rts})

    task start;
        i_reset = 1'b1;
        tick(4);
        i_reset = 1'b0;
        tick(1);
    endtask

    // Differs between places that are 256 apart.
    function [7:0] pattern(input int place);
        pattern = 8'(place % 251);
    endfunction

    task an_empty_fifo_reads_as_minus_one;
        expect_read(`UART_DATA, NOTHING);
        `HOLDS(10, !o_readable && !o_rts && o_tx && o_at_rest);
    endtask

    task a_byte_is_read_once;
        send_byte('hFF);
        `AFTER(1, o_readable);
        `HOLDS(10, o_readable && o_at_rest);
        expect_read(`UART_DATA, 'hFF);
        tick(1);
        expect_read(`UART_DATA, NOTHING);
    endtask

    task a_written_byte_starts_two_clocks_later;
        write(`UART_DATA, 'h5A);
        `CHECK(!o_at_rest);
        `AFTER(2, !o_tx);
        expect_byte('h5A);
        `HOLDS(100, o_tx && o_at_rest);
    endtask

    task rts_is_high_from_128_waiting_bytes;
        repeat (DEPTH / 4) send_byte(0);
        `AFTER(1, o_rts);
        `HOLDS(3, o_at_rest);
        expect_read(`UART_DATA, 0);
        `AFTER(1, !o_rts);
    endtask

    task it_keeps_the_first_512_bytes;
        for (int n = 0; n < DEPTH + 2; n++) send_byte(pattern(n));
        for (int n = 0; n < DEPTH; n++) begin
            expect_read(`UART_DATA, 32'(pattern(n)));
            tick(1);
        end
        expect_read(`UART_DATA, NOTHING);
    endtask

    // The transmitter takes 7 bytes in the time that it takes to fill the FIFO.
    task a_write_stalls_while_512_bytes_wait_and_none_is_lost;
        fork
            for (int n = 0; n < DEPTH + 10; n++) begin
                `CHECK(!o_stall);
                {i_write, wdata[7:0]} = {1'b1, pattern(n)};
                `CHECK_EQUAL(o_stall, n >= DEPTH + 7);
                `AWAIT(!o_stall);
                tick(1);
                i_write = 1'b0;
            end
            for (int n = 0; n < DEPTH + 10; n++) expect_byte(pattern(n));
        join
        `HOLDS(100, o_tx);
    endtask

    task a_reset_empties_both_ways_and_raises_rts;
        send_byte(1);
        repeat (3) write(`UART_DATA, 0);
        `PULSE(i_reset);
        `CHECK(!o_at_rest);
        `AFTER(1, !o_rts);
        `HOLDS(100, o_tx && !o_readable && o_at_rest);
    endtask

    initial begin
        `TEST(an_empty_fifo_reads_as_minus_one);
        `TEST(a_byte_is_read_once);
        `TEST(a_written_byte_starts_two_clocks_later);
        `TEST(rts_is_high_from_128_waiting_bytes);
        `TEST(it_keeps_the_first_512_bytes);
        `TEST(a_write_stalls_while_512_bytes_wait_and_none_is_lost);
        `TEST(a_reset_empties_both_ways_and_raises_rts);
        finish;
    end
endmodule
