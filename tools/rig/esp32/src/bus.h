// Loads, stores and instruction fetches. They are inline because every instruction makes one.
// The host must be little-endian, as both chips are.
#pragma once

#include "soc.h"

enum {
    PAGE_BITS = 12,
    PAGE_BYTES = 1 << PAGE_BITS,
    IRAM_START = 0x40370000, // SRAM, as the instruction bus sees it
    IRAM_SIZE = 0x70000,
    MMU_TABLE = 0x600C5000,
    MMU_ENTRIES = 512,
};

extern u8 *pages[1 << (32 - PAGE_BITS)]; // the host's memory behind each page, or NULL

// Accesses that work here, and that a classic ESP32 refuses.
EXPORT extern u64 unaligned, narrow_iram;

void bus_reset(const u8 *rom, const u8 *data_rom);
void mmu_written(u32 address);

static inline void count_if_refused(u32 address, int size) {
    unaligned += (address & (size - 1)) != 0;
    narrow_iram += size < 4 && address - IRAM_START < IRAM_SIZE;
}

static inline u32 low_bytes(u32 value, int size) {
    return value & (~0u >> (32 - 8 * size));
}

static inline u32 load(u32 address, int size) {
    u8 *page = pages[address >> PAGE_BITS];
    u32 value = 0;
    count_if_refused(address, size);
    if (page)
        memcpy(&value, page + address % PAGE_BYTES, size);
    else if (address - IO_START < IO_SIZE)
        value = low_bytes(register_read(address & ~3) >> (8 * (address & 3)), size);
    else
        stop("read of %08x at %08x", address, current_pc());
    return value;
}

static inline void store(u32 address, u32 value, int size) {
    u8 *page = pages[address >> PAGE_BITS];
    bool is_flash = (uintptr_t)page - (uintptr_t)flash < MAX_FLASH_SIZE;
    count_if_refused(address, size);
    if (page && !is_flash)
        memcpy(page + address % PAGE_BYTES, &value, size);
    else if (address - IO_START < IO_SIZE)
        register_write(address & ~3, low_bytes(value, size));
    else
        stop("write of %08x at %08x", address, current_pc());
}

// Gives four bytes, of which the instruction may use fewer.
static inline u32 fetch(u32 address) {
    u8 *page = pages[address >> PAGE_BITS];
    u32 word = 0;
    if (!page || address < ROM_START) {
        stop("no code at %08x", address);
    } else if (address % PAGE_BYTES <= PAGE_BYTES - 4) {
        memcpy(&word, page + address % PAGE_BYTES, 4);
    } else {
        // The next page may be elsewhere in flash, or absent.
        for (int i = 0; i < 4; i++, address++) {
            page = pages[address >> PAGE_BITS];
            if (page) word |= (u32)page[address % PAGE_BYTES] << (8 * i);
        }
    }
    return word;
}
