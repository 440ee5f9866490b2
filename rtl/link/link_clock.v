// Makes the 32 clock pulses of one word, for the times when the adapter owns SC.
//
// SC is driven from half a period before the first edge to half a period after the last, and is
// high at both ends. The console may take the clock back at any handshake, so SC is left to the
// pull-up between words.
`default_nettype none

module link_clock #(
    parameter HALF_PERIOD_CLOCKS = 10  // 1.2 MHz, as the original
) (
    input  wire i_clk,
    input  wire i_reset,
    input  wire i_start,  // ignored while o_drive is high
    output wire o_sc,
    output reg  o_drive
);
    localparam BITS = $clog2(HALF_PERIOD_CLOCKS);
    localparam [31:0] LAST = HALF_PERIOD_CLOCKS - 1;

    reg [BITS-1:0] divider;
    reg [     6:0] halves_left;  // this one included; odd while SC is high

    // Counting 65 down to 1 lets the pin come straight from a flip-flop.
    assign o_sc = halves_left[0];

    always @(posedge i_clk) begin
        if (!o_drive) begin
            divider     <= 0;
            halves_left <= 65;
            o_drive     <= i_start;
        end else if (divider != LAST[BITS-1:0]) begin
            divider <= divider + 1'b1;
        end else if (halves_left == 1) begin
            o_drive <= 1'b0;
        end else begin
            divider     <= 0;
            halves_left <= halves_left - 1'b1;
        end

        if (i_reset) begin
            halves_left <= 65;
            o_drive     <= 1'b0;
        end
    end
endmodule
