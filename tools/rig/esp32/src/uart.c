// The UARTs. Bytes from the host reach the FIFO at the pace of the line, so that firmware which
// is late loses some, as it would on a board. Bytes to the host leave at once.
#include "soc.h"

// Registers, as offsets from a UART's base.
enum {
    FIFO = 0x00,
    INT_RAW = 0x04,
    INT_ST = 0x08,
    INT_ENA = 0x0C,
    INT_CLR = 0x10,
    CLKDIV = 0x14,
    STATUS = 0x1C,
    CONF0 = 0x20,
    CONF1 = 0x24,
    CLK_CONF = 0x78,
    ID = 0x80,
};

// Interrupts.
enum {
    RXFIFO_FULL = 1 << 0,
    TXFIFO_EMPTY = 1 << 1,
    RXFIFO_OVF = 1 << 4,
    RXFIFO_TOUT = 1 << 8,
    TX_DONE = 1 << 14,
};

enum {
    MAX_UARTS = 3,
    FIFO_SIZE = 128,
    QUEUE_SIZE = 1 << 20,
    BITS_A_BYTE = 10,
    TIMEOUT_BYTES = 10, // the quiet that raises RXFIFO_TOUT, whatever the firmware sets
};

static const u32 bases[MAX_UARTS] = {0x60000000, 0x60010000, 0x6002E000};

static struct uart {
    u8 line[QUEUE_SIZE]; // a ring of what the host has sent
    u32 sent, arrived;   // bytes put into `line`, and taken out
    u32 cycles_a_byte;
    u64 next_arrival, timeout;
    u8 fifo[FIFO_SIZE];
    u32 fifo_head, fifo_count;
    u8 output[QUEUE_SIZE];
    u32 output_count;
    u32 latched; // interrupts, until the firmware clears them
} uarts[MAX_UARTS];

static int uart_count(void) {
    return is_s3 ? 3 : 2;
}

void uart_reset(void) {
    for (int number = 0; number < MAX_UARTS; number++) {
        REG(bases[number] + CONF1) = 96; // the count that raises RXFIFO_FULL
        REG(bases[number] + CLKDIV) = 694;
        REG(bases[number] + CLK_CONF) = 0x3700000;
    }
}

int uart_at(u32 address) {
    for (int number = 0; number < uart_count(); number++)
        if (address - bases[number] <= ID) return number;
    return -1;
}

static u32 raw_interrupts(int number) {
    struct uart *uart = &uarts[number];
    u32 threshold = BITS(REG(bases[number] + CONF1), 0, is_s3 ? 10 : 9);
    if (uart->fifo_count && uart->fifo_count >= threshold) uart->latched |= RXFIFO_FULL;
    return uart->latched | TXFIFO_EMPTY;
}

static u32 enabled_interrupts(int number) {
    return raw_interrupts(number) & REG(bases[number] + INT_ENA);
}

u32 uart_interrupts(void) {
    u32 which = 0;
    for (int number = 0; number < uart_count(); number++)
        if (enabled_interrupts(number)) which |= 1 << number;
    return which;
}

static void restart_timeout(struct uart *uart) {
    uart->timeout = cycles + TIMEOUT_BYTES * uart->cycles_a_byte;
}

u32 uart_read(int number, u32 address) {
    struct uart *uart = &uarts[number];
    switch (address - bases[number]) {
    case FIFO:
        if (!uart->fifo_count) return 0;
        uart->fifo_count--;
        return uart->fifo[uart->fifo_head++ % FIFO_SIZE];
    case INT_RAW: return raw_interrupts(number);
    case INT_ST: return enabled_interrupts(number);
    case STATUS: return uart->fifo_count | 0xE000C000; // the pins are idle
    case ID: return REG(address) & ~(1u << 31);        // new settings have taken effect
    default: return REG(address);
    }
}

void uart_written(int number, u32 address) {
    struct uart *uart = &uarts[number];
    u32 value = REG(address);
    switch (address - bases[number]) {
    case FIFO:
        // If the host does not listen, the rest is lost.
        if (uart->output_count < QUEUE_SIZE) uart->output[uart->output_count++] = value;
        uart->latched |= TX_DONE;
        break;
    case INT_CLR:
        uart->latched &= ~value;
        if (value & RXFIFO_TOUT) restart_timeout(uart);
        break;
    case CONF0:
        if (BIT(value, 17)) uart->fifo_count = 0; // RXFIFO_RST
        break;
    }
}

static void receive_byte(struct uart *uart) {
    u8 byte = uart->line[uart->arrived++ % QUEUE_SIZE];
    if (uart->fifo_count < FIFO_SIZE)
        uart->fifo[(uart->fifo_head + uart->fifo_count++) % FIFO_SIZE] = byte;
    else
        uart->latched |= RXFIFO_OVF;
    uart->next_arrival += uart->cycles_a_byte;
    restart_timeout(uart);
}

bool uart_tick(void) {
    bool changed = false;
    for (struct uart *uart = uarts; uart < uarts + MAX_UARTS; uart++) {
        if (uart->sent != uart->arrived && cycles >= uart->next_arrival) {
            receive_byte(uart);
            changed = true;
        }
        if (uart->fifo_count && cycles >= uart->timeout && !(uart->latched & RXFIFO_TOUT)) {
            uart->latched |= RXFIFO_TOUT;
            changed = true;
        }
    }
    return changed;
}

// Queues nothing, and gives false, unless there is room for it all.
EXPORT bool uart_send(int number, const u8 *data, u32 size, u32 baudrate) {
    struct uart *uart = &uarts[number];
    if (size > QUEUE_SIZE - (uart->sent - uart->arrived)) return false;
    uart->cycles_a_byte = BITS_A_BYTE * CPU_HZ / baudrate;
    if (uart->sent == uart->arrived) uart->next_arrival = cycles + uart->cycles_a_byte;
    for (u32 i = 0; i < size; i++)
        uart->line[uart->sent++ % QUEUE_SIZE] = data[i];
    return true;
}

// `buffer` must hold QUEUE_SIZE bytes.
EXPORT u32 uart_take(int number, u8 *buffer) {
    struct uart *uart = &uarts[number];
    u32 size = uart->output_count;
    memcpy(buffer, uart->output, size);
    uart->output_count = 0;
    return size;
}

EXPORT u32 uart_baudrate(int number) {
    u32 clock = REG(bases[number] + CLK_CONF), divider = REG(bases[number] + CLKDIV);
    double source_hz = BITS(clock, 20, 2) == 1 ? 80e6 : 40e6; // the APB clock, or the crystal
    u32 prescaler = BITS(clock, 12, 8) + 1;
    u32 sixteenths = BITS(divider, 0, 12) * 16 + BITS(divider, 20, 4);
    return source_hz * 16 / prescaler / sixteenths;
}
