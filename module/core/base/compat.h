/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between kernel versions.  The rest is written for the newest.
 * Kbuild has the HAVE_* macros from the script "probe" beside this file.
 */
#ifndef PAGELAB_COMPAT_H
#define PAGELAB_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "pagelab needs Linux 6.1 or later"
#endif

#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/mmu_context.h>
#ifdef HAVE_FOLIO_BATCH_H
#include <linux/folio_batch.h>
#else
#include <linux/pagevec.h>
#endif

#ifndef HAVE_IDMAP_METHODS
#define mnt_idmap		user_namespace
#define nop_mnt_idmap		init_user_ns
#endif

#ifndef HAVE_COPY_SPLICE_READ
#define copy_splice_read	generic_file_splice_read
#endif

#ifndef HAVE_INODE_JUST_DROP
#define inode_just_drop		generic_delete_inode
#endif

/* Where the flag is gone, every kfunc's pointers have to be trusted. */
#ifndef HAVE_TRUSTED_ARGS_FLAG
#define KF_TRUSTED_ARGS		0
#endif

/* What ->mkdir() returns, and how to make that of an error number. */
#ifdef HAVE_MKDIR_DENTRY
#define MKDIR_RESULT		struct dentry *
#define mkdir_result(err)	ERR_PTR(err)
#else
#define MKDIR_RESULT		int
#define mkdir_result(err)	(err)
#endif

/* The last parameters of ->create(). */
#ifdef HAVE_CREATE_WITHOUT_EXCL
#define CREATE_MODE(name)	umode_t name
#else
#define CREATE_MODE(name)	umode_t name, bool excl
#endif

/* Keep a dentry until it is unlinked, or until kill_persistent_super(). */
#ifdef HAVE_D_MAKE_PERSISTENT
#define kill_persistent_super	kill_anon_super
#else
#define kill_persistent_super	kill_litter_super

static inline struct dentry *d_make_persistent(struct dentry *dentry, struct inode *inode)
{
	d_instantiate(dentry, inode);
	return dget(dentry);
}
#endif

static inline void inode_touch(struct inode *inode)
{
#if defined(HAVE_MTIME_HELPERS)
	inode_set_mtime_to_ts(inode, inode_set_ctime_current(inode));
#elif defined(HAVE_CTIME_HELPERS)
	inode->i_mtime = inode_set_ctime_current(inode);
#else
	inode->i_ctime = current_time(inode);
	inode->i_mtime = inode->i_ctime;
#endif
}

#ifndef HAVE_SIMPLE_INODE_INIT_TS
static inline void simple_inode_init_ts(struct inode *inode)
{
	inode_touch(inode);
	inode->i_atime = inode->i_mtime;
}
#endif

static inline void leave_lazy_mm(void)
{
#ifdef HAVE_LEAVE_MM_VOID
	leave_mm();
#else
	leave_mm(smp_processor_id());
#endif
}

/* PTEs that map a page that is not compound. */
static inline int base_page_mapcount(struct page *page)
{
#ifdef HAVE_INLINE_FOLIO_MAPCOUNT
	return folio_mapcount(page_folio(page));
#else
	return page_mapcount(page);
#endif
}

#ifndef HAVE_MAYBE_MAPPED_SHARED
static inline bool folio_maybe_mapped_shared(struct folio *folio)
{
#ifdef HAVE_LIKELY_MAPPED_SHARED
	return folio_likely_mapped_shared(folio);
#else
	return page_mapcount(&folio->page) > 1;
#endif
}
#endif

/* Releasing a batch, even an empty one, drains this CPU's LRU and mlock batches. */
static inline void drain_local_page_batches(void)
{
#if defined(HAVE_FOLIO_BATCH_H) || defined(HAVE_FOLIO_BATCH_RELEASE)
	struct folio_batch none;

	folio_batch_init(&none);
	__folio_batch_release(&none);
#else
	struct pagevec none;

	pagevec_init(&none);
	__pagevec_release(&none);
#endif
}

/* A block device that is open for exclusive reading and writing. */
struct claimed_bdev {
	struct block_device *bdev;
	void *handle;
};

static inline int bdev_claim(struct claimed_bdev *dev, const char *path)
{
#if defined(HAVE_BDEV_FILE)
	dev->handle = bdev_file_open_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, dev, NULL);
#elif defined(HAVE_BDEV_HANDLE)
	dev->handle = bdev_open_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, dev, NULL);
#elif defined(HAVE_BLK_HOLDER_OPS)
	dev->handle = blkdev_get_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, dev, NULL);
#else
	dev->handle = blkdev_get_by_path(path, FMODE_READ | FMODE_WRITE | FMODE_EXCL, dev);
#endif
	if (IS_ERR(dev->handle))
		return PTR_ERR(dev->handle);
#if defined(HAVE_BDEV_FILE)
	dev->bdev = file_bdev(dev->handle);
#elif defined(HAVE_BDEV_HANDLE)
	dev->bdev = ((struct bdev_handle *)dev->handle)->bdev;
#else
	dev->bdev = dev->handle;
#endif
	return 0;
}

static inline void bdev_unclaim(struct claimed_bdev *dev)
{
#if defined(HAVE_BDEV_FILE)
	bdev_fput(dev->handle);
#elif defined(HAVE_BDEV_HANDLE)
	bdev_release(dev->handle);
#elif defined(HAVE_BLK_HOLDER_OPS)
	blkdev_put(dev->handle, dev);
#else
	blkdev_put(dev->handle, FMODE_READ | FMODE_WRITE | FMODE_EXCL);
#endif
}

#endif /* PAGELAB_COMPAT_H */
