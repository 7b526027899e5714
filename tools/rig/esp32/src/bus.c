// The memories, and the addresses at which each chip sees them.
#include "bus.h"

enum {
    ROM_SIZE = 0x60000,
    DATA_ROM_SIZE = 0x20000,
    RTC_SIZE = 0x2000,
    MMU_PAGE_BYTES = 0x10000,
    FLASH_AS_CODE = 0x42000000,
    FLASH_AS_DATA = 0x3C000000,
};

u8 *pages[1 << (32 - PAGE_BITS)];
u64 unaligned, narrow_iram;

static u8 rom[ROM_SIZE + SLACK], data_rom[DATA_ROM_SIZE + SLACK];
static u8 sram[IRAM_SIZE + SLACK], data_sram[0x10000 + SLACK], rtc[2 * RTC_SIZE + SLACK];

// A `memory` of NULL unmaps the addresses.
static void map(u32 address, u8 *memory, u32 size) {
    for (u32 offset = 0; offset < size; offset += PAGE_BYTES)
        pages[(address + offset) >> PAGE_BITS] = memory ? memory + offset : NULL;
}

static u32 mmu_invalid_flag(void) {
    return is_s3 ? 1 << 14 : 1 << 8;
}

void bus_reset(const u8 *rom_image, const u8 *data_rom_image) {
    memcpy(rom, rom_image, ROM_SIZE);
    memcpy(data_rom, data_rom_image, DATA_ROM_SIZE);
    map(ROM_START, rom, ROM_SIZE);
    map(0x3FF00000, data_rom, DATA_ROM_SIZE);
    map(0x50000000, rtc, RTC_SIZE);
    // Most of the SRAM appears twice: on the instruction bus, and on the data bus.
    if (is_s3) {
        map(IRAM_START, sram, IRAM_SIZE);
        map(0x3FC88000, sram + 0x8000, 0x68000);
        map(0x3FCF0000, data_sram, 0x10000);
        map(0x600FE000, rtc + RTC_SIZE, RTC_SIZE);
    } else {
        map(0x4037C000, sram, 0x64000);
        map(0x3FC80000, sram + 0x4000, 0x60000);
    }
    for (int entry = 0; entry < MMU_ENTRIES; entry++)
        REG(MMU_TABLE + 4 * entry) = mmu_invalid_flag();
}

// An entry shows one page of flash on both buses. With no cache between, it takes effect at once.
void mmu_written(u32 address) {
    u32 entry = REG(address), offset = (address - MMU_TABLE) / 4 * MMU_PAGE_BYTES;
    u8 *memory = NULL;
    if (entry < mmu_invalid_flag()) memory = flash + (entry * MMU_PAGE_BYTES & (flash_size - 1));
    map(FLASH_AS_CODE + offset, memory, MMU_PAGE_BYTES);
    map(FLASH_AS_DATA + offset, memory, MMU_PAGE_BYTES);
}
