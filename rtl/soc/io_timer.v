// Time, sleep and the watchdog. See io_bus.v for the port and registers.vh for its use.
//
// The three counters here are the only state that moves while the design is at rest. They advance
// by i_step, which a board ties to 1 and a simulator raises to pass many idle clocks in one.
`default_nettype none
`include "registers.vh"

module io_timer (
    input  wire        i_clk,
    input  wire        i_reset,
    input  wire [23:0] i_step,     // never more than o_quiet, unless that is 0
    // Bus
    input  wire        i_read,
    input  wire        i_write,
    input  wire [ 4:0] i_offset,
    input  wire [23:0] i_wdata,
    output reg  [31:0] o_now,
    output wire        o_stall,    // the CPU sleeps
    // A sleep ends at once if i_wake was high at any time since the last one ended, so nothing
    // can slip in between the firmware's last look and its sleep.
    input  wire        i_wake,
    output wire        o_bite,     // the watchdog has run out
    output wire [23:0] o_quiet     // clocks that the CPU will sleep if nothing wakes it
);
    reg [23:0] alarm, watchdog;
    reg        woken;

    wire sleep = i_read && i_offset == `TIMER_SLEEP;

    assign o_stall = sleep && !woken && alarm != 0;
    assign o_bite  = watchdog == 0;
    assign o_quiet = !o_stall || i_wake ? 0 : alarm < watchdog ? alarm : watchdog;

    always @(posedge i_clk) begin
        o_now <= o_now + {8'b0, i_step};
        if (alarm != 0) alarm <= alarm - i_step;
        if (!o_bite) watchdog <= watchdog - i_step;
        woken <= i_wake || (woken && !sleep);

        if (i_write && i_offset == `TIMER_ALARM) alarm <= i_wdata;
        if (i_write && i_offset == `TIMER_WATCHDOG) watchdog <= i_wdata;

        if (i_reset) begin
            o_now    <= 0;
            alarm    <= 0;
            watchdog <= `TIMER_MAX_CLOCKS;
            woken    <= 1'b0;
        end
    end
endmodule
