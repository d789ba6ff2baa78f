/* SPDX-License-Identifier: GPL-2.0 */
/* Telling the user why a request was refused. */
#ifndef PAGELAB_BASE_LOG_H
#define PAGELAB_BASE_LOG_H

#include <linux/printk.h>
#include <linux/string.h>

/* Log why a request about the arena called @name is refused; gives @err. */
#define refuse(name, err, fmt, ...) \
	(pr_err("pagelab: %s: " fmt "\n", name, ##__VA_ARGS__), (err))

/* For "%*pE": a user's text, with anything unprintable escaped. */
#define ESCAPED(text)	(int)strnlen(text, 64), (text)

#endif /* PAGELAB_BASE_LOG_H */
