#include "bytes.h"

#include <math.h>
#include <string.h>

/* The place for so many bytes, or NULL. */
static uint8_t *advance(ogf_writer *writer, uint64_t length) {
  uint8_t *to = ogf_writer_room(writer, length);
  writer->length += length;
  return to;
}

void ogf_write_bytes(ogf_writer *writer, const void *bytes, size_t length) {
  uint8_t *to = advance(writer, length);
  if (to && length) memcpy(to, bytes, length);
}

/* Copies words to or from their little-endian form. In wasm, a memcpy of unknown length is a slow call. */
static void copy_words(uint8_t *to, const uint8_t *from, size_t count) {
  for (const uint8_t *end = from + 4 * count; from != end; from += 4, to += 4) {
    uint32_t word = ogf_decode_u32(from);
    memcpy(to, &word, sizeof word);
  }
}

void ogf_write_words(ogf_writer *writer, const void *words, size_t count) {
  uint8_t *to = advance(writer, 4 * (uint64_t)count);
  if (to && count) copy_words(to, words, count);
}

void ogf_write_u32(ogf_writer *writer, uint32_t value) {
  ogf_write_words(writer, &value, 1);
}

void ogf_write_u64(ogf_writer *writer, uint64_t value) {
  uint8_t *to = advance(writer, sizeof value);
  value = ogf_little_endian(value);
  if (to) memcpy(to, &value, sizeof value);
}

void ogf_write_f64(ogf_writer *writer, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  ogf_write_u64(writer, bits);
}

void ogf_write_f64s(ogf_writer *writer, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) ogf_write_f64(writer, values[i]);
}

void ogf_write_varint(ogf_writer *writer, uint64_t value) {
  enum { LONGEST = 10 };
  uint8_t spare[LONGEST], *room = ogf_writer_room(writer, LONGEST), *to = room ? room : spare;
  uint32_t length = 0;
  for (; value > 127; value >>= 7) to[length++] = (uint8_t)(value | 128);
  to[length] = (uint8_t)value;
  writer->length += length + 1;
}

bool ogf_reader_has(ogf_reader *reader, uint64_t count, size_t element_size) {
  if (count > reader->remaining / element_size) reader->failed = true;
  return !reader->failed;
}

const uint8_t *ogf_read_bytes(ogf_reader *reader, size_t length) {
  reader->failed |= length > reader->remaining;
  if (reader->failed) return NULL;
  const uint8_t *bytes = reader->next;
  reader->next += length;
  reader->remaining -= length;
  return bytes;
}

void ogf_read_words(ogf_reader *reader, void *words, size_t count) {
  const uint8_t *from = ogf_read_bytes(reader, count <= SIZE_MAX / 4 ? 4 * count : SIZE_MAX);
  if (from && count)
    copy_words(words, from, count);
  else if (count)
    memset(words, 0, 4 * count);
}

uint32_t ogf_read_u32(ogf_reader *reader) {
  const uint8_t *bytes = ogf_read_bytes(reader, 4);
  return bytes ? ogf_decode_u32(bytes) : 0;
}

uint64_t ogf_read_u64(ogf_reader *reader) {
  const uint8_t *bytes = ogf_read_bytes(reader, 8);
  return bytes ? ogf_decode_u32(bytes) | (uint64_t)ogf_decode_u32(bytes + 4) << 32 : 0;
}

uint64_t ogf_read_varint(ogf_reader *reader) {
  uint64_t value = 0;
  size_t most = reader->failed ? 0 : reader->remaining;
  const uint8_t *bytes = reader->next;
  for (size_t k = 0; 7 * k < 64 && k < most; k++) {
    value |= (uint64_t)(bytes[k] & 127) << 7 * k;
    if (bytes[k] > 127) continue;
    reader->next += k + 1;
    reader->remaining -= k + 1;
    return value;
  }
  reader->failed = true;
  return 0;
}

double ogf_read_f64(ogf_reader *reader) {
  uint64_t bits = ogf_read_u64(reader);
  double value;
  memcpy(&value, &bits, sizeof value);
  if (isfinite(value)) return value;
  reader->failed = true;
  return 0;
}

void ogf_read_f64s(ogf_reader *reader, double *values, size_t count) {
  for (size_t i = 0; i < count; i++) values[i] = ogf_read_f64(reader);
}
