/* Little-endian fields, written and read without regard to the host's byte order or alignment. */
#ifndef OGF_BYTES_H
#define OGF_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* With `bytes` NULL the writer only counts, so one routine both sizes and fills a file. */
typedef struct {
  uint8_t *bytes;
  uint64_t length;
  uint64_t limit; /* if not 0, the writer only counts from the first field that might pass it */
} ogf_writer;

/* Where up to `most` more bytes may go, or NULL if the writer only counts. */
static inline uint8_t *ogf_writer_room(ogf_writer *writer, uint64_t most) {
  if (writer->limit && writer->length + most > writer->limit) writer->bytes = NULL;
  return writer->bytes ? writer->bytes + writer->length : NULL;
}

void ogf_write_bytes(ogf_writer *writer, const void *bytes, size_t length);
void ogf_write_u32(ogf_writer *writer, uint32_t value);
void ogf_write_u64(ogf_writer *writer, uint64_t value);
void ogf_write_f64(ogf_writer *writer, double value);
void ogf_write_f64s(ogf_writer *writer, const double *values, size_t count);
/* LEB128: seven bits a byte, lowest first. */
void ogf_write_varint(ogf_writer *writer, uint64_t value);
/* Any 4-byte values: integers, floats, or structs of them. */
void ogf_write_words(ogf_writer *writer, const void *words, size_t count);

/* Reading past the end, or a double that is not finite, sets `failed` and gives zeros from then on. */
typedef struct {
  const uint8_t *next;
  size_t remaining;
  bool failed;
} ogf_reader;

/* Whether `count` elements remain; fails the reader if not. Ask before allocating by a count from a file. */
bool ogf_reader_has(ogf_reader *reader, uint64_t count, size_t element_size);

/* A pointer into the file, or NULL. */
const uint8_t *ogf_read_bytes(ogf_reader *reader, size_t length);
uint32_t ogf_read_u32(ogf_reader *reader);
uint64_t ogf_read_u64(ogf_reader *reader);
uint64_t ogf_read_varint(ogf_reader *reader);
double ogf_read_f64(ogf_reader *reader);
void ogf_read_f64s(ogf_reader *reader, double *values, size_t count);
void ogf_read_words(ogf_reader *reader, void *words, size_t count);

static inline uint64_t ogf_little_endian(uint64_t word) {
  return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint32_t ogf_decode_u32(const uint8_t *bytes) {
  return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

#endif
