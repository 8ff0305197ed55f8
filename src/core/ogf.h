/* online-graph-filter: the public C interface. Include this header alone.
 *
 * Rules for every function:
 * - A call that can fail returns an ogf_status. A failed call, out of memory included, leaves the model as
 *   it was.
 * - The caller owns every buffer it passes, and the core keeps no pointer to one after it returns.
 * - Values are checked, so untrusted numbers, ids and model files are safe. Pointers and lengths are trusted.
 * - There is no global state. Use one model from one thread at a time.
 *
 * Compile with -ffp-contract=off and without fast-math to get the same bits as every other build. */
#ifndef OGF_H
#define OGF_H

#include "ogf/filter.h"
#include "ogf/recommender.h"
#include "ogf/research.h"
#include "ogf/status.h"

#endif
