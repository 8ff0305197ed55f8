/* A link as a file holds it: its node, a byte that says what follows, a step in time, and perhaps a value.
 * Each field takes one load or store and no branch, and may touch up to 7 bytes past its end. */
#ifndef OGF_PACKED_H
#define OGF_PACKED_H

#include <string.h>

#include "../../storage/bytes.h"

/* The most bytes that packing or unpacking one link touches. */
enum { OGF_PACKED_REACH = 24 };

typedef struct {
  uint32_t node, repeats;
  float value;
  int64_t step; /* of at most 55 bits */
} ogf_packed;

/* The byte has the step's length in its low bits, and above them the value in halves. A larger number there
 * is the length of the value's own bits with its repeats, plus a base. */
enum {
  OGF_STEP_LENGTH_BITS = 3,
  OGF_MOST_HALVES = 28,
  OGF_VALUE_LENGTH_BASE = OGF_MOST_HALVES + 1 - sizeof(float)
};

static inline uint32_t ogf_bytes_in(uint64_t number) {
  return (70 - (uint32_t)__builtin_clzll(2 * number + 1)) / 8;
}

/* The bytes that each of so many nodes takes. */
static inline uint32_t ogf_node_width(uint32_t nodes) {
  return ogf_bytes_in(nodes | 1);
}

static inline uint8_t *ogf_put_number(uint8_t *to, uint64_t number, uint32_t length) {
  number = ogf_little_endian(number);
  memcpy(to, &number, sizeof number);
  return to + length;
}

/* Of up to 7 bytes. */
static inline uint64_t ogf_take_number(const uint8_t **from, uint32_t length) {
  uint64_t word;
  memcpy(&word, *from, sizeof word);
  *from += length;
  return ogf_little_endian(word) & ~(UINT64_MAX << 8 * length);
}

/* Signed steps in time, with the sign in the lowest bit. */
static inline uint64_t ogf_step_code(int64_t step) {
  return (uint64_t)step << 1 ^ (uint64_t)(step >> 63);
}

static inline int64_t ogf_step_of_code(uint64_t code) {
  return (int64_t)(code >> 1) ^ -(int64_t)(code & 1);
}

static inline uint8_t *ogf_pack(uint8_t *to, uint32_t width, ogf_packed link) {
  const uint32_t bits_of_most_halves = 0x41600000;
  uint32_t bits;
  memcpy(&bits, &link.value, sizeof bits);
  /* Adding this leaves the nearest count of halves in the low bits. */
  float rounded = link.value + 0x1p22f;
  uint32_t halves;
  memcpy(&halves, &rounded, sizeof halves);
  bool is_short = (link.repeats == 0) & (bits <= bits_of_most_halves) & (rounded - 0x1p22f == link.value);
  uint64_t step = ogf_step_code(link.step);
  uint32_t step_length = ogf_bytes_in(step), value_length = is_short ? 0 : 4 + ogf_bytes_in(link.repeats);
  uint32_t kind = is_short ? halves : OGF_VALUE_LENGTH_BASE + value_length;
  to = ogf_put_number(to, link.node, width);
  *to++ = (uint8_t)(kind << OGF_STEP_LENGTH_BITS | step_length);
  to = ogf_put_number(to, step, step_length);
  return ogf_put_number(to, (uint64_t)link.repeats << 32 | bits, value_length);
}

static inline ogf_packed ogf_unpack(const uint8_t **from, uint32_t width) {
  ogf_packed link = {.node = (uint32_t)ogf_take_number(from, width)};
  uint32_t head = *(*from)++, kind = head >> OGF_STEP_LENGTH_BITS;
  link.step = ogf_step_of_code(ogf_take_number(from, head % (1 << OGF_STEP_LENGTH_BITS)));
  float halves = (float)(int32_t)kind * 0.5f;
  uint32_t bits, is_long = -(uint32_t)(kind > OGF_MOST_HALVES);
  uint64_t own = ogf_take_number(from, (kind - OGF_VALUE_LENGTH_BASE) & is_long);
  memcpy(&bits, &halves, sizeof bits);
  bits = (uint32_t)own | (bits & ~is_long);
  memcpy(&link.value, &bits, sizeof bits);
  link.repeats = (uint32_t)(own >> 32);
  return link;
}

#endif
