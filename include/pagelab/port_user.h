/* SPDX-License-Identifier: GPL-2.0 */
/* Kernel helpers, for user space.  Include <pagelab/port.h> rather than this. */
#ifndef PAGELAB_PORT_USER_H
#define PAGELAB_PORT_USER_H

#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include <pagelab/compiler.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define U16_MAX		((u16)-1)
#define U32_MAX		((u32)-1)
#define U64_MAX		((u64)-1)
#define GOLDEN_RATIO_64	0x61c8864680b583ebULL

#define pl_nothing(symbol)
#define EXPORT_SYMBOL_GPL	pl_nothing
#define likely(x)	__builtin_expect(!!(x), 1)
#define unlikely(x)	__builtin_expect(!!(x), 0)
#define BIT(n)		(1UL << (n))
#define BIT_ULL(n)	(1ULL << (n))

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif
#ifndef DIV_ROUND_UP
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#endif
#ifndef container_of
#define container_of(ptr, type, member)	((type *)((char *)(ptr) - offsetof(type, member)))
#endif

#define pl_pick(x, y, op, a, b)	({ __auto_type a = (x); __auto_type b = (y); a op b ? a : b; })
#define pl_paste(a, b)		a##b
#define pl_unique(n)		pl_paste(pl_tmp, n)
#ifndef min
#define min(x, y)	pl_pick(x, y, <, pl_unique(__COUNTER__), pl_unique(__COUNTER__))
#define max(x, y)	pl_pick(x, y, >, pl_unique(__COUNTER__), pl_unique(__COUNTER__))
#endif
#define min_t(type, x, y)		min((type)(x), (type)(y))
#define max_t(type, x, y)		max((type)(x), (type)(y))
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)
#define swap(a, b)	do { __auto_type pl_tmp = (a); (a) = (b); (b) = pl_tmp; } while (0)

static inline int fls64(u64 x)
{
	return x ? 64 - __builtin_clzll(x) : 0;
}

static inline int ilog2(u64 x)
{
	return fls64(x) - 1;
}

static inline u64 roundup_pow_of_two(u64 x)
{
	return 1ULL << fls64(x - 1);
}

static inline u32 hash_64(u64 x, unsigned int bits)
{
	return x * GOLDEN_RATIO_64 >> (64 - bits);
}

static inline u64 div64_u64(u64 n, u64 d)
{
	return n / d;
}

static inline s64 div64_s64(s64 n, s64 d)
{
	return n / d;
}

static inline u64 div_u64(u64 n, u32 d)
{
	return n / d;
}

/* As snprintf(), but the result is what was stored. */
#define scnprintf(buf, size, ...)	pl_stored(snprintf(buf, size, __VA_ARGS__), size)

static inline int pl_stored(size_t wanted, size_t size)
{
	return wanted < size ? wanted : size ? size - 1 : 0;
}

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	*head = (struct list_head){ head, head };
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline bool list_is_last(const struct list_head *link, const struct list_head *head)
{
	return link->next == head;
}

static inline void pl_list_join(struct list_head *a, struct list_head *b)
{
	a->next = b;
	b->prev = a;
}

static inline void list_add(struct list_head *link, struct list_head *head)
{
	pl_list_join(link, head->next);
	pl_list_join(head, link);
}

static inline void list_add_tail(struct list_head *link, struct list_head *head)
{
	list_add(link, head->prev);
}

static inline void list_del(struct list_head *link)
{
	pl_list_join(link->prev, link->next);
}

static inline void list_del_init(struct list_head *link)
{
	list_del(link);
	INIT_LIST_HEAD(link);
}

static inline void list_move(struct list_head *link, struct list_head *head)
{
	list_del(link);
	list_add(link, head);
}

static inline void list_move_tail(struct list_head *link, struct list_head *head)
{
	list_del(link);
	list_add_tail(link, head);
}

static inline void list_splice_init(struct list_head *list, struct list_head *head)
{
	if (list_empty(list))
		return;
	pl_list_join(list->prev, head->next);
	pl_list_join(head, list->next);
	INIT_LIST_HEAD(list);
}

static inline void list_splice_tail_init(struct list_head *list, struct list_head *head)
{
	list_splice_init(list, head->prev);
}

#define list_entry(link, type, member)		container_of(link, type, member)
#define list_first_entry(head, type, member)	list_entry((head)->next, type, member)
#define list_last_entry(head, type, member)	list_entry((head)->prev, type, member)
#define list_next_entry(pos, member)	list_entry((pos)->member.next, typeof(*(pos)), member)
#define list_prev_entry(pos, member)	list_entry((pos)->member.prev, typeof(*(pos)), member)
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))

#define pl_list_walk(pos, head, member, way)						\
	for (pos = list_entry((head)->way, typeof(*(pos)), member); &(pos)->member != (head); \
	     pos = list_entry((pos)->member.way, typeof(*(pos)), member))
#define list_for_each_entry(pos, head, member)		pl_list_walk(pos, head, member, next)
#define list_for_each_entry_reverse(pos, head, member)	pl_list_walk(pos, head, member, prev)
#define list_for_each_entry_safe(pos, after, head, member)				\
	for (pos = list_first_entry(head, typeof(*(pos)), member);			\
	     &(pos)->member != (head) && (after = list_next_entry(pos, member), true);	\
	     pos = after)

#endif /* PAGELAB_PORT_USER_H */
