/* SPDX-License-Identifier: GPL-2.0 */
/* The module gives its reasons for a refusal in the kernel's log.  Watch that first. */
#ifndef PAGELAB_BASE_KLOG_H
#define PAGELAB_BASE_KLOG_H

/* A descriptor for the caller to close, or -1, which does for the calls below too. */
int klog_watch(void);

/* The next record since then, or NULL.  It lasts until the next call. */
const char *klog_next(int log);

/*
 * The first thing said since then about @name, or about anything if that is NULL.
 * Failing that, @error in words, or NULL if it is 0.
 */
const char *klog_reason(int log, const char *name, int error);

#endif /* PAGELAB_BASE_KLOG_H */
