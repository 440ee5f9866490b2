#include "firmware/drivers.h"

#include "firmware/soc/io.h"

uint32_t link_status(void)
{
    return IO(IO_LINK, LINK_STATUS);
}

void link_do(uint32_t actions)
{
    IO(IO_LINK, LINK_STATUS) = actions;
}

uint32_t link_peek(void)
{
    return IO(IO_LINK, LINK_PEEK);
}

uint32_t link_take(void)
{
    return IO(IO_LINK, LINK_RECEIVE);
}

void link_put_reply(uint32_t word)
{
    IO(IO_LINK, LINK_REPLY) = word;
}

void link_put_event(uint32_t word)
{
    IO(IO_LINK, LINK_EVENT) = word;
}

// PicoRV32's maskirq instruction.
static void set_irq_mask(uint32_t mask)
{
    __asm__ volatile(".insn r CUSTOM_0, 0, 3, zero, %0, zero" : : "r"(mask) : "memory");
}

void link_irq_mask(void)
{
    set_irq_mask(IRQ_LINK);
}

void link_irq_unmask(void)
{
    set_irq_mask(0);
}

int radio_uart_get(void *context)
{
    (void)context;
    return (int)IO(IO_RADIO_UART, UART_DATA);
}

void radio_uart_put(void *context, uint8_t byte)
{
    (void)context;
    IO(IO_RADIO_UART, UART_DATA) = byte;
}

int usb_uart_get(void *context)
{
    (void)context;
    return (int)IO(IO_USB_UART, UART_DATA);
}

void usb_uart_put(void *context, uint8_t byte)
{
    (void)context;
    IO(IO_USB_UART, UART_DATA) = byte;
}

ticks timer_now(void)
{
    return IO(IO_TIMER, TIMER_NOW);
}

uint32_t system_entropy(void)
{
    return IO(IO_SYSTEM, SYSTEM_ENTROPY);
}

uint32_t system_restarts(void)
{
    return IO(IO_SYSTEM, SYSTEM_RESTARTS);
}

void system_set_leds(uint32_t leds)
{
    IO(IO_SYSTEM, SYSTEM_LEDS) = leds;
}
