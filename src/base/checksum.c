#include "base/checksum.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { WORD_BYTES = 8, BLOCK_BYTES = 1 << 15 };

/* Each step can be undone, so a change to one word always changes the sum. */
static uint64_t mix(uint64_t sum, uint64_t word) {
    sum = (sum ^ word) * 0xBF58476D1CE4E5B9U;
    sum = (sum ^ (sum >> 32U)) * 0x94D049BB133111EBU;
    return sum ^ (sum >> 32U);
}

static uint64_t little_endian_word(const unsigned char *bytes) {
    uint64_t word = 0;
#pragma GCC unroll 8
    for (unsigned k = 0; k < WORD_BYTES; k++)
        word |= (uint64_t)bytes[k] << (8 * k);
    return word;
}

/* The last word is padded with zeros, and followed by the length. */
static bool sum_stream(FILE *file, uint64_t *result) {
    unsigned char block[BLOCK_BYTES];
    uint64_t sum = 0, length = 0;
    for (size_t size = sizeof block; size == sizeof block; length += size) {
        size = fread(block, 1, sizeof block, file);
        memset(block + size, 0, sizeof block - size);
        for (size_t at = 0; at < size; at += WORD_BYTES)
            sum = mix(sum, little_endian_word(block + at));
    }
    *result = mix(sum, length);
    return !ferror(file);
}

lw_status lw_checksum_file(const char *path, uint64_t *sum, lw_error *error) {
    FILE *file = fopen(path, "rb");
    const bool was_read = file && sum_stream(file, sum);
    const int cause = errno;
    if (file)
        fclose(file);
    return was_read
               ? LW_OK
               : lw_fail(error, LW_SYSTEM_FAILURE, "%s: cannot read: %s", path, strerror(cause));
}
