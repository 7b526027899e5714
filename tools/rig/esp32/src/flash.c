// The SPI controllers, and the NOR flash chip behind them. Every command ends at once.
#include "soc.h"

// Registers, as offsets from a controller's base.
enum {
    CMD = 0x00,
    ADDR = 0x04,
    USER = 0x18,
    USER2 = 0x20,
    MOSI_DLEN = 0x24,
    MISO_DLEN = 0x28,
    RD_STATUS = 0x2C,
    MISC = 0x34,
    W0 = 0x58, // the data to send, and then the data received
};

// The flash chip's commands.
enum {
    WRITE_STATUS = 0x01,
    PROGRAM = 0x02,
    READ = 0x03,
    WRITE_DISABLE = 0x04,
    READ_STATUS = 0x05,
    WRITE_ENABLE = 0x06,
    READ_FAST = 0x0B,
    ERASE_SECTOR = 0x20,
    WRITE_STATUS_2 = 0x31,
    PROGRAM_QUAD = 0x32,
    READ_STATUS_2 = 0x35,
    READ_DUAL = 0x3B,
    READ_QUAD = 0x6B,
    READ_ID = 0x9F,
    READ_DUAL_IO = 0xBB,
    ERASE_CHIP = 0xC7, // ignored
    ERASE_BLOCK = 0xD8,
    READ_QUAD_IO = 0xEB,
};

enum { WRITE_ENABLED = 2, QUAD_ENABLED = 2, GIGADEVICE_ID = 0x40C8 };

u8 flash[MAX_FLASH_SIZE + SLACK];
u32 flash_size;
static u32 status;

static void erase(u32 address, u32 size) {
    memset(flash + (address & ~(size - 1)), 0xFF, size);
    status = 0;
}

static void transfer(u32 controller, u32 command, u32 to_send, u32 to_receive) {
    u32 *word = &REG(controller + W0), address = REG(controller + ADDR) & (flash_size - 1);
    u8 *data = (u8 *)word;
    switch (command) {
    case READ_ID: *word = GIGADEVICE_ID | __builtin_ctz(flash_size) << 16; break;
    case READ_STATUS: *word = status; break;
    case READ_STATUS_2: *word = QUAD_ENABLED; break;
    case WRITE_ENABLE: status = WRITE_ENABLED; break;
    case WRITE_DISABLE:
    case WRITE_STATUS:
    case WRITE_STATUS_2: status = 0; break;
    case READ:
    case READ_FAST:
    case READ_DUAL:
    case READ_QUAD:
    case READ_DUAL_IO:
    case READ_QUAD_IO: memcpy(data, flash + address, to_receive); break;
    case PROGRAM:
    case PROGRAM_QUAD:
        for (u32 i = 0; i < to_send; i++)
            flash[address + i] &= data[i]; // only an erase sets a bit
        status = 0;
        break;
    case ERASE_SECTOR: erase(address, 0x1000); break;
    case ERASE_BLOCK: erase(address, 0x10000); break;
    default: memset(data, 0, to_receive);
    }
}

// A length register holds a number of bits, less one.
static u32 length_in_bytes(u32 address) {
    return (BITS(REG(address), 0, 9) + 1) / 8;
}

// The firmware spells out the command and its lengths.
static void user_command(u32 controller) {
    u32 phases = REG(controller + USER);
    u32 to_send = BIT(phases, 27) ? length_in_bytes(controller + MOSI_DLEN) : 0;
    u32 to_receive = BIT(phases, 28) ? length_in_bytes(controller + MISO_DLEN) : 0;
    bool selects_psram = is_s3 && (REG(controller + MISC) & 3) == 1;
    if (selects_psram)
        memset(&REG(controller + W0), 0xFF, to_receive); // there is none
    else
        transfer(controller, REG(controller + USER2) & 0xFF, to_send, to_receive);
}

// The controller knows ten commands itself, each by a bit of CMD from 22 up.
static void built_in_command(u32 controller) {
    static const u8 commands[] = {ERASE_CHIP,   ERASE_BLOCK, ERASE_SECTOR, PROGRAM,
                                  WRITE_STATUS, READ_STATUS, READ_ID,      WRITE_DISABLE,
                                  WRITE_ENABLE, READ};
    u32 command = 0, length = REG(controller + ADDR) >> 24;
    for (int n = 0; n < 10; n++)
        if (BIT(REG(controller + CMD), 22 + n)) command = commands[n];
    switch (command) {
    case READ_STATUS: REG(controller + RD_STATUS) = status; break;
    case READ: transfer(controller, READ, 0, length); break;
    case PROGRAM:
        transfer(controller, PROGRAM, length ? length : length_in_bytes(controller + MOSI_DLEN), 0);
        break;
    default: transfer(controller, command, 0, 0);
    }
}

void flash_command(u32 controller) {
    if (BIT(REG(controller + CMD), 18))
        user_command(controller);
    else
        built_in_command(controller);
}
