// The bus's side of a register block: each access is offered for one clock.

reg i_read = 1'b0, i_write = 1'b0;
reg [ 4:0] i_offset = 0;
reg [31:0] wdata = 0;
wire [31:0] o_rdata;

task write(input [4:0] offset, input [31:0] value);
    {i_offset, wdata} = {offset, value};
    `PULSE(i_write);
endtask

task expect_read(input [4:0] offset, input [31:0] wanted);
    {i_offset, i_read} = {offset, 1'b1};
    `CHECK_EQUAL(o_rdata, wanted);
    tick(1);
    i_read = 1'b0;
endtask
