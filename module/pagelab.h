/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena is a mount.  Each of its files keeps an xarray with an entry for
 * every page that exists: a frame while the page is resident, otherwise the
 * number of its slot in the store and its checksum.  The slot of a page that is
 * all zeroes is NO_SLOT.  Here a "page" is the unit of replacement, 2^order base
 * pages, and an "index" counts in that unit.
 *
 * Lock order:
 *
 * inode->i_rwsem
 *   mmap_lock, or the VMA lock
 *   arena->config_lock
 *     the list of arenas
 *     arena->layout_lock
 *     arena->scan_lock
 *       arena->inodes_lock
 *         file->freeze_lock
 *           frame lock (PG_locked of its first base page, then of the others)
 *             arena->lock
 *               store->lock
 *               mapping->i_mmap_rwsem
 *                 PTE lock
 *
 * arena->lock covers the engine, the files' xarrays and the members, and is
 * never held across I/O.  A frame's lock covers its contents and its slot, is
 * held across I/O, and keeps its file from being freed.
 */
#ifndef PAGELAB_PAGELAB_H
#define PAGELAB_PAGELAB_H

#include <linux/hashtable.h>
#include <linux/kref.h>
#include <linux/pagemap.h>
#include <linux/sched/clock.h>
#include <linux/seq_file.h>
#include <linux/wait.h>
#include <pagelab/engine.h>
#include <uapi/pagelab.h>

#include "arch.h"
#include "compat.h"
#include "extent.h"
#include "store.h"

#define ARENA_NAME_SIZE		64
#define ARENA_MIN_FRAMES	3
#define ARENA_MAX_ORDER		6
#define POLICY_NAME_MAX		31
#define READAHEAD_MAX		256
#define WINDOW_MAX		1024

/* Log why a request about the arena called @name is refused; gives @err. */
#define refuse(name, err, fmt, ...) \
	(pr_err("pagelab: %s: " fmt "\n", name, ##__VA_ARGS__), (err))

/* For "%*pE": a user's text, with anything unprintable escaped. */
#define ESCAPED(text)	(int)strnlen(text, 64), (text)

enum counter {
	COUNT_FAULTS,
	COUNT_MINOR_FAULTS,
	COUNT_ZERO_FILLS,
	COUNT_PAGE_INS,
	COUNT_PAGE_OUTS,
	COUNT_EVICTIONS,
	COUNT_DIRECT_EVICTIONS,
	COUNT_DAEMON_RUNS,
	COUNT_TICKS,
	COUNT_IO_ERRORS,
	COUNT_CHECKSUM_ERRORS,
	COUNT_PREFETCHED,
	COUNT_PREFETCH_USED,
	COUNT_PREFETCH_WASTED,
	COUNT_QUOTA_CHANGES,
	COUNT_HOLDS,
	COUNT_RESUMES,
	COUNT_PREPAGED,
	COUNT_POLICY_NS,
	COUNT_SCANNER_NS,
	NR_COUNTERS
};

/**
 * struct frame - a frame
 * @core: the engine's part; its host word is the checksum of the page's slot
 * @page: first of its base pages, which are contiguous; NULL until needed
 *
 * The base pages are outside the page cache and the LRU, so that their flags
 * are ours.  PG_referenced and PG_dirty collect what leaves the PTEs, and
 * PG_checked marks a base page as touched since it was loaded.  On the first,
 * PG_private_2 says that a fault awaits the read, PG_mappedtodisk that the read
 * succeeded, and PG_uptodate that the contents are verified.
 */
struct frame {
	struct pl_frame core;
	struct page *page;
};

/**
 * struct frame_info - the rest of a frame, kept in its page's private word
 * @slot: holds a copy, unless the frame is dirty; see file_slot()
 * @loaded_ms: when the page came in
 * @prefetched: read ahead, and not referenced yet
 * @marker: a reference should start the next readahead
 * @windowed: in the window
 */
struct frame_info {
	u32 slot;
	u32 loaded_ms:29;
	u32 prefetched:1;
	u32 marker:1;
	u32 windowed:1;
};

/**
 * struct member - a process that uses the arena
 * @core: the engine's part
 * @node: in arena->members
 * @pid: its thread group
 * @mm: its address space at its last reference; only ever compared
 * @runtime_ns: CPU time already added to its virtual time
 * @traced_quota: its quota at the last tick
 * @sizing: the file whose mappings are being added to its size
 * @unsized: pages of that file that are not in its size yet
 * @held: it waits at its next reference; follows @core.held
 * @saved: identities of its working set when it was swapped out, or NULL
 * @nr_saved: how many
 */
struct member {
	struct pl_member core;
	struct hlist_node node;
	struct pid *pid;
	const struct mm_struct *mm;
	u64 runtime_ns;
	u32 traced_quota;
	const struct arena_file *sizing;
	u64 unsized;
	bool held;
	u64 *saved;
	u32 nr_saved;
};

/**
 * struct span - the frames that a thread's current instruction has faulted on
 * @state: tells one instruction from the next, see arch_user_state()
 * @nr: frames in use, oldest first
 * @frames: the frames
 */
struct span {
	u64 state;
	unsigned int nr;
	struct frame *frames[ARCH_INSN_PAGES - 1];
};

/**
 * struct stream - a sequential reader
 * @next: identity of the first page that has not been read for it
 * @size: of its last readahead
 */
struct stream {
	u64 next;
	u32 size;
};

/* What is fixed at mount. */
struct arena_options {
	char *backing;
	u64 size;
	unsigned int order;
	bool static_layout;
	u32 nr_inodes;
	umode_t mode;
	kuid_t uid;
	kgid_t gid;
};

struct arena {
	char name[ARENA_NAME_SIZE];
	struct arena_options opts;
	struct kref ref;
	struct list_head link;
	struct store store;
	atomic_long_t counters[NR_COUNTERS];
	bool dying;

	struct mutex config_lock;	/* serialises changes of settings */
	struct module *policy_owner;
	u32 tick_ms;
	u32 scan_budget;
	u32 free_low, free_high;
	bool watermarks_set;
	u32 readahead;
	u32 window_setting;
	u32 prepage;

	struct mutex lock;		/* the engine and all down to @wait */
	struct pl_engine engine;
	struct reclaim *reclaim;	/* who is asking for a victim */
	struct cpumask stale_tlbs;	/* after the policy's looks at R */
	u32 populated;			/* frames that have base pages */
	u32 leaving;			/* victims on their way out */
	unsigned long write_failed;	/* when a write last did, in jiffies, or 0 */
	u32 peak_resident;
	u32 claimed;			/* pages that exist */
	DECLARE_HASHTABLE(members, 6);
	u64 ticked_ms;			/* when the timer last advanced virtual time */
	bool traced_thrashing;
	wait_queue_head_t held_wait;
	struct span spans[64];
	struct stream streams[16];
	unsigned int oldest_stream;
	u32 readahead_limit;
	struct window *window;
	struct future *future;
	struct recorder *recorder;
	unsigned long progress;		/* changes when a waiter should look again */
	wait_queue_head_t wait;

	struct task_struct *daemon;
	wait_queue_head_t daemon_wait;
	bool daemon_woken;

	struct task_struct *scanner;
	wait_queue_head_t scanner_wait;
	struct mutex scan_lock;		/* one scan at a time */
	struct cpumask scan_stale_tlbs;

	struct mutex inodes_lock;	/* keeps the entries of @inodes alive */
	struct xarray inodes;
	u32 next_ino;
	atomic_t nr_links;

	struct mutex layout_lock;	/* @extents, and the files' extents */
	struct extent_map extents;

	struct dentry *debugfs;
	struct mutex params_lock;	/* @params */
	struct dentry *params;
};

#define INODE_MAPPED	XA_MARK_1	/* in arena->inodes: was ever mapped */
#define PAGE_RESIDENT	XA_MARK_0	/* in file->pages: the entry is a frame */

/**
 * struct arena_file - an inode
 * @pages: see the top of this file
 * @freeze_lock: held while the file is frozen, or loses pages
 * @frozen: no page may be accessed, written back or evicted
 * @sequential: POSIX_FADV_SEQUENTIAL is in force
 * @extent: in the static layout, where its pages go
 * @reserved: slots of @extent that it was promised; the rest is room to grow
 * @split: see @gap
 * @gap: a move that failed midway left the pages from @split on this far up
 * @inode: the VFS's part
 */
struct arena_file {
	struct xarray pages;
	struct mutex freeze_lock;	/* see above */
	bool frozen;
	bool sequential;
	struct extent *extent;
	u32 reserved;
	u32 split;
	u32 gap;
	struct inode inode;
};

/* In the order of the pagelab_fault tracepoint's "kind". */
enum access_kind { ACCESS_MINOR, ACCESS_ZERO_FILL, ACCESS_PAGE_IN, ACCESS_ERROR };

#define ACCESS_WRITE		0x01
#define ACCESS_FAULT		0x02	/* through a mapping */
#define ACCESS_USER		0x04	/* by a user-mode instruction */
#define ACCESS_SKIP_ZEROES	0x08	/* -ENODATA rather than a zero fill */
#define ACCESS_RANDOM		0x10
#define ACCESS_SEQUENTIAL	0x20

/**
 * struct access - one reference to a page
 * @file: the file
 * @pgoff: the base page
 * @flags: ACCESS_*
 * @kind: result: what it took
 * @member: from here on private to frame_get(): who is asking
 * @span: what its instruction needs besides
 * @frame: the page's frame, once found
 * @missed: the policy has been told of the miss
 * @clean_only: a write has failed, so only clean pages can be victims
 * @marker: the page asks for more readahead
 * @stalled: inside a PSI memory stall
 * @psi_flags: for the above
 */
struct access {
	struct arena_file *file;
	pgoff_t pgoff;
	unsigned int flags;
	enum access_kind kind;

	struct pl_member *member;
	struct span span;
	struct frame *frame;
	bool missed;
	bool clean_only;
	bool marker;
	bool stalled;
	unsigned long psi_flags;
};

/**
 * struct reclaim - a request for victims
 * @member: whom the frames are for; NULL for the arena as a whole
 * @incoming: the page that needs a frame, or PL_NO_PAGE
 * @nr: how many at most
 * @async: do not wait for their writes
 * @clean_only: pass over dirty pages
 * @span: frames to pass over, or NULL
 * @cleaning: private, the writes that the policy scheduled
 */
struct reclaim {
	struct pl_member *member;
	u64 incoming;
	unsigned int nr;
	bool async;
	bool clean_only;
	const struct span *span;
	struct batch *cleaning;
};

/* How a frame is mapped. */
struct frame_mappings {
	bool code;
	bool shared;
};

static inline struct arena_file *to_file(struct inode *inode)
{
	return container_of(inode, struct arena_file, inode);
}

static inline struct arena *file_arena(const struct arena_file *file)
{
	return file->inode.i_sb->s_fs_info;
}

static inline struct frame *to_frame(struct pl_frame *core)
{
	return container_of(core, struct frame, core);
}

static inline struct member *to_member(struct pl_member *core)
{
	return container_of(core, struct member, core);
}

static inline struct frame_info *frame_info(const struct frame *frame)
{
	BUILD_BUG_ON(sizeof(struct frame_info) > sizeof(frame->page->private));
	return (struct frame_info *)&frame->page->private;
}

/* The entry of a page that is not resident. */
static inline void *stored_entry(u32 slot, u32 sum)
{
	return xa_mk_value((unsigned long)slot << 32 | sum);
}

#define ZERO_ENTRY	stored_entry(NO_SLOT, 0)

static inline u32 entry_slot(void *entry)
{
	return entry && !xa_is_value(entry) ? frame_info(entry)->slot : xa_to_value(entry) >> 32;
}

static inline u32 entry_sum(void *entry)
{
	struct frame *frame = entry;

	return entry && !xa_is_value(entry) ? frame->core.host : xa_to_value(entry);
}

/* What the store has of the page, whether or not it is resident. */
static inline void *entry_as_stored(void *entry)
{
	return stored_entry(entry_slot(entry), entry_sum(entry));
}

static inline struct arena_file *frame_file(const struct frame *frame)
{
	return to_file(frame->page->mapping->host);
}

static inline u64 page_id(const struct arena_file *file, pgoff_t index)
{
	return (u64)file->inode.i_ino << PAGELAB_INDEX_BITS | index;
}

static inline pgoff_t id_index(u64 id)
{
	return id & (BIT_ULL(PAGELAB_INDEX_BITS) - 1);
}

static inline pgoff_t frame_index(const struct frame *frame)
{
	return id_index(frame->core.page);
}

/* Base pages in a frame. */
static inline unsigned int arena_unit(const struct arena *arena)
{
	return 1U << arena->opts.order;
}

/* Log2 of the bytes in a frame. */
static inline unsigned int arena_shift(const struct arena *arena)
{
	return PAGE_SHIFT + arena->opts.order;
}

/* Pages that @bytes take up. */
static inline pgoff_t arena_pages(const struct arena *arena, u64 bytes)
{
	return (bytes + BIT_ULL(arena_shift(arena)) - 1) >> arena_shift(arena);
}

static inline u32 arena_free(const struct arena *arena)
{
	u32 limit = READ_ONCE(arena->engine.limit), used = READ_ONCE(arena->engine.used);

	return limit > used ? limit - used : 0;
}

static inline void count(struct arena *arena, enum counter counter, long n)
{
	atomic_long_add(n, &arena->counters[counter]);
}

static inline long counted(struct arena *arena, enum counter counter)
{
	return atomic_long_read(&arena->counters[counter]);
}

/* In step @n of a long loop under arena->lock: now and then, let others have it. */
static inline void arena_yield(struct arena *arena, unsigned long n)
{
	if (n % 512)
		return;
	mutex_unlock(&arena->lock);
	cond_resched();
	mutex_lock(&arena->lock);
}

/* arena.c */
struct arena *arena_create(const char *name, struct arena_options *opts);
bool arena_name_valid(const char *name);
int arena_start(struct arena *arena);
void arena_destroy(struct arena *arena);
void arena_put(struct arena *arena);
int arena_resize(struct arena *arena, u64 frames);
int arena_set_policy(struct arena *arena, const char *name);
int arena_restart_policy(struct arena *arena, const u64 *param, u32 window, bool recording);
void arena_wake(struct arena *arena);
int arena_wait(struct arena *arena);

/* batch.c */
int batch_module_init(void);
void batch_module_exit(void);
void batch_drain(void);
struct batch *batch_alloc(struct arena *arena, unsigned int size, bool evict, gfp_t gfp);
bool batch_full(const struct batch *batch);
bool batch_add(struct batch *batch, struct frame *frame);
int batch_run(struct batch *batch, bool async);

/* clone.c */
loff_t arena_remap_range(struct file *in, loff_t pos_in, struct file *out, loff_t pos_out,
			 loff_t len, unsigned int flags);

/* daemon.c */
int daemon_thread(void *data);
void daemon_wake(struct arena *arena);
void daemon_poke(struct arena *arena);

/* debugfs.c */
void debugfs_module_init(void);
void debugfs_module_exit(void);
void debugfs_add_arena(struct arena *arena);
void debugfs_remove_arena(struct arena *arena);

/* fault.c */
struct frame *frame_get(struct access *access);

/* file.c, inode.c, mmap.c, super.c */
extern const struct file_operations arena_file_operations;
extern struct file_system_type arena_fs_type;
int arena_mmap(struct file *filp, struct vm_area_struct *vma);
int inode_module_init(void);
void inode_module_exit(void);
struct inode *arena_alloc_inode(struct super_block *sb);
void arena_evict_inode(struct inode *inode);
void arena_free_inode(struct inode *inode);
struct inode *arena_new_inode(struct super_block *sb, struct inode *dir, umode_t mode, dev_t dev);

/* frame.c */
struct frame *frame_alloc(struct arena *arena, struct pl_member *member);
int frame_install(struct arena *arena, struct frame *frame, struct arena_file *file,
		  pgoff_t index, void *entry);
void frame_read(struct store_io *io, struct frame *frame);
bool frame_verify(struct arena *arena, struct frame *frame);
struct page *frame_touch(struct frame *frame, pgoff_t pgoff, bool write);
void frame_retire(struct arena *arena, struct frame *frame, bool keep_pages);
void frame_discard(struct arena *arena, struct frame *frame);
void frames_trim(struct arena *arena);
int frame_wait(struct arena *arena, struct frame *frame, bool killable);
void frame_wait_faults(struct arena *arena, struct frame *frame);
unsigned int frame_collect(struct arena *arena, struct frame *frame);
bool frame_flagged_dirty(struct arena *arena, struct frame *frame);
bool frame_clear_dirty_flags(struct arena *arena, struct frame *frame);
bool frame_dirty(struct arena *arena, struct frame *frame);
bool frame_poisoned(struct arena *arena, struct frame *frame);
bool frame_pinned(struct arena *arena, struct frame *frame);
u32 frame_resident_ms(const struct frame *frame);
struct frame *frame_next(struct arena *arena, u32 *nr);

/* future.c */
extern const struct file_operations future_fops;
void future_advance(struct arena *arena, pgoff_t index);
void future_free(struct future *future);

/* layout.c */
u32 file_slot(struct arena_file *file, pgoff_t index, u32 slot);
u32 file_new_slot(struct arena_file *file, u32 old);
void file_put_slot(struct arena_file *file, pgoff_t index, u32 slot);
int layout_grow(struct arena_file *file, loff_t bytes, bool appending);
void layout_shrink(struct arena_file *file, loff_t bytes);
int layout_compact(struct arena *arena);
void layout_usage(struct arena *arena, struct store_usage *usage);
int layout_show(struct seq_file *m, void *unused);

/* load.c */
void load_tick(struct arena *arena);
void load_set_control(struct arena *arena, bool on);
bool load_holds_fault(struct arena *arena);
int load_wait(struct arena *arena);
u32 load_nr_held(struct arena *arena);

/* member.c */
#define for_each_arena_member(member, bucket, arena) \
	hash_for_each((arena)->members, bucket, member, node)

struct member *member_of(struct arena *arena, struct pid *pid);
struct pl_member *member_current(struct arena *arena);
bool member_hand_on(struct arena *arena, struct frame *frame);
void members_measure(struct arena *arena);
pid_t member_pid(struct arena *arena, struct pl_member *core);
void members_tick(struct arena *arena);
void members_destroy(struct arena *arena);
int members_show(struct seq_file *m, void *unused);

/* pages.c */
int file_can_claim(struct arena_file *file, unsigned long nr);
int file_store(struct arena_file *file, pgoff_t index, void *entry);
int file_claim_range(struct arena_file *file, pgoff_t first, pgoff_t end);
void file_remove_range(struct arena_file *file, pgoff_t first, pgoff_t end);
void file_wait_idle(struct arena_file *file);
void file_freeze(struct arena_file *file);
void file_thaw(struct arena_file *file);

/* ptes.c */
unsigned long ptes_scan_file(struct arena_file *file, struct cpumask *stale);
void ptes_harvest(struct arena *arena, struct frame *frame, struct cpumask *stale);
struct frame_mappings ptes_inspect(struct arena *arena, struct frame *frame);
void ptes_each_vma(struct arena_file *file, struct frame *frame,
		   bool (*fn)(struct vm_area_struct *vma, bool present, void *data), void *data);
bool ptes_mlocked(struct arena *arena, struct frame *frame);
void ptes_flush(struct cpumask *stale, bool wait);
void ptes_unmap(struct arena_file *file, pgoff_t first, pgoff_t nr, bool even_cows);

/* quota.c */
struct setting;
int quota_set(struct arena *arena, const struct setting *setting, const char *text);
void quota_show(struct seq_file *m, struct arena *arena, const struct setting *setting);
void quota_tick(struct arena *arena);

/* readahead.c */
void readahead_after(struct access *access);
void readahead_used(struct arena *arena, struct frame *frame);
void readahead_wasted(struct arena *arena);
unsigned long prefetch_pages(struct arena_file *file, pgoff_t first, unsigned long nr, bool marker);

/* reclaim.c */
extern const struct pl_host_ops reclaim_host_ops;
int reclaim(struct arena *arena, struct reclaim *request);
int reclaim_range(struct arena_file *file, pgoff_t first, pgoff_t end, bool evict);

/* record.c */
extern const struct file_operations record_fops;
bool record_full(struct arena *arena);
void record(struct arena *arena, u64 page, pid_t pid, u32 kind);
void record_end(struct arena *arena);

/* registry.c */
int registry_module_init(void);
void registry_module_exit(void);
const struct pl_policy_ops *registry_get(const char *name, struct module **owner);
void registry_show_choice(struct seq_file *m, const struct pl_policy_ops *chosen);
int registry_show(struct seq_file *m, void *unused);

/* scan.c */
int scanner_thread(void *data);
int scan_once(struct arena *arena);

/* settings.c */
struct setting {
	const char *name;
	const char *def;	/* applied at mount, unless NULL */
	int (*set)(struct arena *arena, const struct setting *setting, const char *value);
	void (*show)(struct seq_file *m, struct arena *arena, const struct setting *setting);
	/* For a plain number: where it is in struct arena, and its range. */
	size_t offset;
	u32 min, max;
};

extern const struct setting settings[];
const struct setting *setting_find(const char *name);
int setting_set(struct arena *arena, const char *name, const char *value);
int setting_show(struct seq_file *m, struct arena *arena, const char *name);
void watermarks_update(struct arena *arena);
int parse_size(const char *text, u64 *value, bool *bytes);

/* stats.c */
extern const struct seq_operations frame_table_sops;
int counters_show(struct seq_file *m, void *unused);
int stats_show(struct seq_file *m, void *unused);
int policy_state_show(struct seq_file *m, void *unused);

/* truncate.c */
void file_truncate_pages(struct arena_file *file, loff_t size);
int arena_setattr(struct mnt_idmap *idmap, struct dentry *dentry, struct iattr *attr);
long arena_fallocate(struct file *filp, int mode, loff_t pos, loff_t len);

/* window.c */
struct window *window_alloc(void);
void window_replace(struct arena *arena, struct window *window, u32 size);
void window_unmap_all(struct arena *arena);
bool window_make_room(struct arena *arena, struct frame *wanted, const struct span *span);
void window_reference(struct arena *arena, struct frame *frame, bool write);
void window_forget(struct arena *arena, struct frame *frame);
void window_empty(struct arena *arena);
void window_report_stores(struct arena *arena);

/* span.c */
void span_begin(struct arena *arena, struct access *access);
void span_end(struct arena *arena, struct access *access);
bool span_has(const struct span *span, const struct frame *frame);

#endif /* PAGELAB_PAGELAB_H */
