// A console at the link port's pins. Its clock is not locked to ours.

localparam FAST = 5722;  // half a period of 2.097 MHz, if PERIOD is that of 24 MHz

reg i_so = 1'b0, i_sd = 1'b0, console_sc = 1'b1;
wire o_si, o_sc, o_sc_drive;
wire i_sc = o_sc_drive ? o_sc : console_sc;

int half_period = FAST;
int phase = 0;  // of its first edge against our clock; even, so that no two edges coincide
reg [31:0] heard;

task release_pins;
    {i_so, i_sd, console_sc} = 3'b001;
    half_period = FAST;
    phase = 0;
endtask

task clock_bits(input [31:0] word, input int count);
    tick(1);
    #(phase);
    for (int n = 0; n < count; n++) begin
        {console_sc, i_so} = {1'b0, word[31-n]};
        #(half_period) {console_sc, heard} = {1'b1, heard[30:0], o_si};
        #(half_period);
    end
    tick(1);
endtask

task clock_word(input [31:0] word, input [31:0] wanted);
    clock_bits(word, 32);
    `CHECK_EQUAL(heard, wanted);
endtask

task handshake;
    i_so = 1'b0;
    `AWAIT(!o_si);
    `AWAIT(o_si);
    i_so = 1'b1;
    `AWAIT(!o_si);
    i_so = 1'b0;
endtask

task exchange(input [31:0] word, input [31:0] wanted);
    clock_word(word, wanted);
    handshake;
endtask

// A word on the adapter's clock. Returns just after its last edge.
task follow_word(input [31:0] word, input [31:0] wanted);
    for (int n = 31; n >= 0; n--) begin
        `AWAIT(!i_sc);
        i_so = word[n];
        `AWAIT(i_sc);
        heard = {heard[30:0], o_si};
    end
    `CHECK_EQUAL(heard, wanted);
endtask

task reversed_handshake;
    `AWAIT(!o_sc_drive && !o_si);
    i_so = 1'b1;
    `AWAIT(o_si);
    i_so = 1'b0;
    `AWAIT(!o_si);
endtask

task hold_sd(input int clocks);
    i_sd = 1'b1;
    tick(clocks);
    i_sd = 1'b0;
    tick(4);
endtask
