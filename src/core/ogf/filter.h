/* Part of ogf.h: the filter. */
#ifndef OGF_FILTER_H
#define OGF_FILTER_H

#include "status.h"

#endif
