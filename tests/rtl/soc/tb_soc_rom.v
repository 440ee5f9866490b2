`default_nettype none

module tb_soc_rom;
    localparam DEADLINE = 1000;
    `include "bench.vh"

    localparam [31:0] FIRST = 32'h80000001, SECOND = 32'h12345678, LAST = 32'hCAFEF00D;

    reg  [ 8:0] i_addr;
    wire [31:0] o_rdata;

    soc_rom #(.CONTENTS({LAST, {509{32'b0}}, SECOND, FIRST})) dut (.*);

    task start;
        i_addr = 0;
        tick(1);
    endtask

    task its_512_words_are_the_contents_from_the_lowest_bits_up;
        for (int n = 0; n < 512; n++) begin
            i_addr = 9'(n);
            tick(1);
            `CHECK_EQUAL(o_rdata, n == 0 ? FIRST : n == 1 ? SECOND : n == 511 ? LAST : 0);
        end
    endtask

    task a_word_comes_one_clock_after_its_address;
        i_addr = 1;
        `AFTER(1, o_rdata == SECOND);
    endtask

    initial begin
        `TEST(its_512_words_are_the_contents_from_the_lowest_bits_up);
        `TEST(a_word_comes_one_clock_after_its_address);
        finish;
    end
endmodule
