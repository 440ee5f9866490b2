`default_nettype none

module tb_soc_ram;
    localparam DEADLINE = 200;
    `include "bench.vh"

    reg  [14:0] i_addr;
    reg  [31:0] i_wdata;
    reg  [ 3:0] i_wstrb;
    wire [31:0] o_rdata;

    soc_ram dut (.*);

    task start;
        i_wstrb = 0;
    endtask

    task access(input [14:0] address, input [3:0] lanes, input [31:0] value);
        {i_addr, i_wstrb, i_wdata} = {address, lanes, value};
        tick(1);
    endtask

    task expect_word(input [14:0] address, input [31:0] wanted);
        access(address, 0, ~wanted);
        i_addr = ~address;
        `CHECK_EQUAL(o_rdata, wanted);
    endtask

    task every_address_bit_of_128_kb_counts;
        for (int n = 0; n <= 15; n++) access(15'(1 << n), 'hF, 32'h01010101 * n);
        access(15'h7FFF, 'hF, 32'hCAFEF00D);
        for (int n = 0; n <= 15; n++) expect_word(15'(1 << n), 32'h01010101 * n);
        expect_word(15'h7FFF, 32'hCAFEF00D);
    endtask

    task only_enabled_bytes_are_written;
        reg [31:0] mask;
        for (int lanes = 0; lanes < 16; lanes++) begin
            mask = {{8{lanes[3]}}, {8{lanes[2]}}, {8{lanes[1]}}, {8{lanes[0]}}};
            access(5, 'hF, ~32'h12345678);
            access(5, 4'(lanes), 32'h12345678);
            expect_word(5, ~32'h12345678 ^ mask);
        end
    endtask

    task a_clock_that_writes_does_not_read;
        access(1, 'hF, 11);
        access(2, 'hF, 22);
        expect_word(1, 11);
        for (int lane = 0; lane < 4; lane++) begin
            access(2, 4'(1 << lane), 33);
            `CHECK_EQUAL(o_rdata, 11);
        end
    endtask

    initial begin
        `TEST(every_address_bit_of_128_kb_counts);
        `TEST(only_enabled_bytes_are_written);
        `TEST(a_clock_that_writes_does_not_read);
        finish;
    end
endmodule
