/* SPDX-License-Identifier: GPL-2.0 */
/* What the table of an exercise means to one policy. */
#ifndef PAGELAB_SIM_START_H
#define PAGELAB_SIM_START_H

#include "exercise.h"
#include "sim.h"

/* Exits with a message unless @source begins with the table's pages, as they were typed. */
void start_check_pages(const struct exercise *exercise, struct source *source);

/* Exits with a message if the table lacks what @policy goes by. */
void start_check_policy(const struct exercise *exercise, const struct policy_spec *policy);

/* The rows in the order in which @policy has to be given them. */
void start_order(const struct sim_model *model, const struct policy_spec *policy, u32 *rows);

u64 start_counter(const struct exercise_row *row, const struct policy_spec *policy);

/* The virtual time to start at, so that the first event comes at the table's time. */
u32 start_time(const struct exercise *exercise, bool tick_first);

/* Does @policy go by virtual time? */
bool start_is_timed(const struct policy_spec *policy);

/* Calls @say with a sentence on how the table is taken, and one for each thing that is assumed. */
void start_describe(const struct sim_model *model, const struct policy_spec *policy,
		    void (*say)(void *arg, const char *sentence), void *arg);

#endif /* PAGELAB_SIM_START_H */
