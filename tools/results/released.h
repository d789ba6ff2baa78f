/* SPDX-License-Identifier: GPL-2.0 */
/* Files from earlier releases. */
#ifndef RESULTS_RELEASED_H
#define RESULTS_RELEASED_H

#include "fields.h"

/* Adds to @json the fields that it lacks, if any. */
void upgrade_comparison(json_t *json);

#endif /* RESULTS_RELEASED_H */
