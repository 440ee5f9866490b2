// The firmware's two entry points on the FPGA. start.S calls both.
#include "firmware/drivers.h"
#include "firmware/firmware.h"
#include "firmware/soc/io.h"

void link_interrupt(void);

static struct firmware firmware;

void link_interrupt(void)
{
    firmware_serve_link(&firmware);
}

static void sleep_until(ticks wake)
{
    const ticks now = timer_now();
    IO(IO_TIMER, TIMER_ALARM) = has_reached(now, wake) ? 0 : wake - now;
    (void)IO(IO_TIMER, TIMER_SLEEP);
}

int main(void)
{
    firmware_init(&firmware);
    for (;;) {
        IO(IO_TIMER, TIMER_WATCHDOG) = TIMER_MAX_CLOCKS;
        sleep_until(firmware_poll(&firmware));
    }
}
