/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel helpers that the engine and the policies may use, wherever they run. */
#ifndef PAGELAB_PORT_H
#define PAGELAB_PORT_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/hash.h>
#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/string.h>
#else
#include <pagelab/port_user.h>
#endif

#endif /* PAGELAB_PORT_H */
