// Main memory, shaped so that yosys maps it to the UP5K's SPRAM: one port, byte enables, and no
// read in a clock that writes. Read data comes one clock after the address.
`default_nettype none

module soc_ram #(
    parameter ADDR_BITS = 15
) (
    input  wire                 i_clk,
    input  wire [ADDR_BITS-1:0] i_addr,
    input  wire [         31:0] i_wdata,
    input  wire [          3:0] i_wstrb,
    output reg  [         31:0] o_rdata
);
    reg [31:0] words[0:(1 << ADDR_BITS) - 1];

    always @(posedge i_clk) begin
        if (i_wstrb[0]) words[i_addr][7:0] <= i_wdata[7:0];
        if (i_wstrb[1]) words[i_addr][15:8] <= i_wdata[15:8];
        if (i_wstrb[2]) words[i_addr][23:16] <= i_wdata[23:16];
        if (i_wstrb[3]) words[i_addr][31:24] <= i_wdata[31:24];
        if (i_wstrb == 0) o_rdata <= words[i_addr];
    end
endmodule
