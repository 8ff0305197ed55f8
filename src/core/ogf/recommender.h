/* Part of ogf.h: the recommender. */
#ifndef OGF_RECOMMENDER_H
#define OGF_RECOMMENDER_H

#include "status.h"

#endif
