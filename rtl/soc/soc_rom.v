// The boot ROM, in block RAM that the bitstream fills. Read data comes one clock after the address.
`default_nettype none

module soc_rom #(
    parameter                          ADDR_BITS = 9,
    parameter [(32 << ADDR_BITS) - 1:0] CONTENTS  = 0   // word 0 in the lowest bits
) (
    input  wire                 i_clk,
    input  wire [ADDR_BITS-1:0] i_addr,
    output reg  [         31:0] o_rdata
);
    reg [31:0] words[0:(1 << ADDR_BITS) - 1];

    integer i;
    initial for (i = 0; i < 1 << ADDR_BITS; i = i + 1) words[i] = CONTENTS[32*i+:32];

    always @(posedge i_clk) o_rdata <= words[i_addr];
endmodule
