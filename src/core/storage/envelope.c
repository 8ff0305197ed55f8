#include "envelope.h"

#include "../base/simd.h"

/* The high bit and the line endings expose a transfer in text mode. */
static const uint8_t MAGIC[8] = {0x89, 'O', 'G', 'F', '\r', '\n', 0x1A, '\n'};
enum { LENGTH_OFFSET = 16, HEADER_SIZE = 24, CHECKSUM_SIZE = 4 };

static uint32_t add_bytes(const uint32_t table[256], uint32_t crc, const uint8_t *bytes, size_t length) {
  for (; length; length--) crc = (crc >> 8) ^ table[(crc ^ *bytes++) & 255];
  return crc;
}

/* The polynomial divides x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1, and so does that with x¹²⁸ for x. So a block of 16
 * bytes can be dropped once it is XORed into four later ones, and only the last 300 need the table. */
uint32_t ogf_crc32(const uint8_t *bytes, size_t length) {
  enum { BLOCK = sizeof(ogf_i32x4), TAIL = 300, BATCH = 512 };
  uint32_t table[256];
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320u : 0);
    table[byte] = crc;
  }
  size_t blocks = length / BLOCK;
  if (blocks <= TAIL) return ~add_bytes(table, UINT32_MAX, bytes, length);

  /* The blocks dropped before this batch, and then its own. The first holds the CRC's starting value. */
  ogf_i32x4 dropped[TAIL + BATCH] = {{-1}};
  uint32_t crc = 0;
  for (size_t k = 0; k < blocks; memmove(dropped, dropped + BATCH, TAIL * sizeof *dropped)) {
    for (ogf_i32x4 *oldest = dropped; oldest < dropped + BATCH && k < blocks; oldest++, k++) {
      ogf_i32x4 block;
      memcpy(&block, bytes + BLOCK * k, BLOCK);
      oldest[TAIL] = block ^ oldest[155] ^ oldest[117] ^ oldest[89] ^ oldest[0];
      if (k + TAIL < blocks) continue;
      crc = add_bytes(table, crc, (const uint8_t *)&oldest[TAIL], BLOCK);
      oldest[TAIL] = (ogf_i32x4){0};
    }
  }
  return ~add_bytes(table, crc, bytes + BLOCK * blocks, length % BLOCK);
}

void ogf_envelope_begin(ogf_writer *writer, ogf_model_kind kind, uint32_t version) {
  ogf_write_bytes(writer, MAGIC, sizeof MAGIC);
  ogf_write_u32(writer, kind);
  ogf_write_u32(writer, version);
  ogf_write_u64(writer, 0);
}

void ogf_envelope_finish(ogf_writer *writer) {
  ogf_writer length_field = {.bytes = writer->bytes, .length = LENGTH_OFFSET};
  ogf_write_u64(&length_field, writer->length + CHECKSUM_SIZE);
  ogf_write_u32(writer, writer->bytes ? ogf_crc32(writer->bytes, (size_t)writer->length) : 0);
}

ogf_status ogf_envelope_open(const uint8_t *bytes, size_t length, ogf_model_kind kind,
                             uint32_t newest_version, uint32_t *version, ogf_reader *body) {
  if (length && memcmp(bytes, MAGIC, length < sizeof MAGIC ? length : sizeof MAGIC) != 0)
    return OGF_NOT_A_MODEL;
  if (length < HEADER_SIZE + CHECKSUM_SIZE) return OGF_MODEL_TRUNCATED;

  ogf_reader header = {bytes + sizeof MAGIC, HEADER_SIZE - sizeof MAGIC, false};
  uint32_t stored_kind = ogf_read_u32(&header);
  *version = ogf_read_u32(&header);
  uint64_t stored_length = ogf_read_u64(&header);
  /* Before the checksum, because a newer format may compute it differently. */
  if (stored_kind == kind && *version > newest_version) return OGF_MODEL_TOO_NEW;
  if (stored_length > length) return OGF_MODEL_TRUNCATED;
  size_t checked = length - CHECKSUM_SIZE;
  if (stored_length < length || *version == 0 || ogf_crc32(bytes, checked) != ogf_decode_u32(bytes + checked))
    return OGF_MODEL_DAMAGED;
  if (stored_kind != kind) return OGF_WRONG_MODEL_KIND;
  *body = (ogf_reader){bytes + HEADER_SIZE, checked - HEADER_SIZE, false};
  return OGF_OK;
}
