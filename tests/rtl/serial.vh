// The far end of a UART at 3 Mbaud, 8N1.

localparam BIT_CLOCKS = 8;

reg  i_rx = 1'b1;
wire o_tx;

// Start, data and stop bits, the lowest first, each `bit_time` long.
task send_frame(input [9:0] frame, input int bit_time);
    for (int n = 0; n < 10; n++) begin
        i_rx = frame[n];
        #(bit_time);
    end
endtask

task send_byte(input [7:0] value);
    send_frame({1'b1, value, 1'b0}, BIT_CLOCKS * PERIOD);
endtask

// Waits for a start bit, checks every clock of the frame, and returns as the stop bit ends.
task expect_byte(input [7:0] value);
    reg [9:0] frame;
    frame = {1'b1, value, 1'b0};
    `AWAIT(!o_tx);
    for (int n = 0; n < 10 * BIT_CLOCKS; n++) begin
        `CHECK_EQUAL(o_tx, frame[n/BIT_CLOCKS]);
        tick(1);
    end
endtask
