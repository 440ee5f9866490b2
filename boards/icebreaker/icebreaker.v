// OpenRFU on the iCEBreaker: clock, reset and pads around the board-free SoC.
`default_nettype none

module icebreaker (
    input  wire i_clk_12mhz,
    input  wire i_button_n,
    output wire o_led_green_n,
    output wire o_led_red_n,
    // PMOD 1A
    input  wire i_link_so,
    input  wire i_link_sd,
    output wire o_link_si,
    inout  wire io_link_sc,
    // PMOD 1B
    input  wire i_radio_rx,
    output wire o_radio_tx,
    output wire o_radio_rts,
    // FT2232H, channel B
    input  wire i_usb_rx,
    output wire o_usb_tx,
    // Flash
    output wire o_flash_cs_n,
    output wire o_flash_sck,
    output wire o_flash_mosi,
    input  wire i_flash_miso,
    output wire o_flash_wp_n,
    output wire o_flash_hold_n
);
    wire clk, reset, noise, sc_in, sc_out, sc_drive;
    wire [ 1:0] leds;
    wire [ 3:0] unused_busy;
    wire [23:0] unused_rest;

    icebreaker_clock clock (
        .i_clk_12mhz(i_clk_12mhz),
        .i_button_n (i_button_n),
        .o_clk      (clk),
        .o_reset    (reset),
        .o_noise    (noise)
    );

    SB_IO #(
        .PIN_TYPE(6'b1010_01),  // tristate output, plain input
        .PULLUP  (1'b1)
    ) sc_pad (
        .PACKAGE_PIN  (io_link_sc),
        .OUTPUT_ENABLE(sc_drive),
        .D_OUT_0      (sc_out),
        .D_IN_0       (sc_in)
    );

    soc soc (
        .i_clk          (clk),
        .i_part_clk     ({4{clk}}),
        .i_reset        (reset),
        .i_step         (24'd1),
        .o_part_busy    (unused_busy),
        .o_rest         (unused_rest),
        .i_link_so      (i_link_so),
        .i_link_sd      (i_link_sd),
        .i_link_sc      (sc_in),
        .o_link_si      (o_link_si),
        .o_link_sc      (sc_out),
        .o_link_sc_drive(sc_drive),
        .i_radio_rx     (i_radio_rx),
        .o_radio_tx     (o_radio_tx),
        .o_radio_rts    (o_radio_rts),
        .i_usb_rx       (i_usb_rx),
        .o_usb_tx       (o_usb_tx),
        .o_flash_cs_n   (o_flash_cs_n),
        .o_flash_sck    (o_flash_sck),
        .o_flash_mosi   (o_flash_mosi),
        .i_flash_miso   (i_flash_miso),
        .i_noise        (noise),
        .o_leds         (leds)
    );

    assign {o_led_red_n, o_led_green_n}   = ~leds;
    assign {o_flash_wp_n, o_flash_hold_n} = 2'b11;
endmodule
