/* What every model file has around its body: magic, kind, format version, length and checksum.
 * docs/file-format.md gives the layout. */
#ifndef OGF_ENVELOPE_H
#define OGF_ENVELOPE_H

#include "../ogf/status.h"
#include "bytes.h"

typedef enum { OGF_KIND_FILTER = 1, OGF_KIND_RECOMMENDER = 2 } ogf_model_kind;

/* Call on an empty writer, write the body, then call ogf_envelope_finish. */
void ogf_envelope_begin(ogf_writer *writer, ogf_model_kind kind, uint32_t version);
void ogf_envelope_finish(ogf_writer *writer);

/* Checks a whole file and points `body` inside it. `version` is then in 1 … newest_version. */
ogf_status ogf_envelope_open(const uint8_t *bytes, size_t length, ogf_model_kind kind,
                             uint32_t newest_version, uint32_t *version, ogf_reader *body);

/* The CRC-32 of zlib and PNG. */
uint32_t ogf_crc32(const uint8_t *bytes, size_t length);

#endif
