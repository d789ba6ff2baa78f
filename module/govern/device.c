// SPDX-License-Identifier: GPL-2.0
/* /dev/pagelab.  A governing arena lasts for as long as the file that made it is open. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "govern/device.h"
#include "govern/governor.h"

static int attach(struct file *filp, const void __user *arg)
{
	struct pagelab_attach request;
	struct governor *gov;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (!memchr(request.name, '\0', sizeof(request.name)))
		return -ENAMETOOLONG;
	gov = governor_create(&request);
	if (IS_ERR(gov))
		return PTR_ERR(gov);
	if (cmpxchg(&filp->private_data, NULL, gov)) {
		governor_destroy(gov);
		return -EBUSY;
	}
	return 0;
}

static int do_round(struct governor *gov, struct pagelab_round __user *arg)
{
	struct pagelab_round round;

	if (copy_from_user(&round, arg, sizeof(round)))
		return -EFAULT;
	return agent_round(&gov->agents, &round) ?:
	       copy_to_user(arg, &round, sizeof(round)) ? -EFAULT : 0;
}

static int confirm_space(struct governor *gov, unsigned long nr)
{
	struct arena *arena = &gov->control.arena;
	bool member;

	mutex_lock(&arena->lock);
	member = space_check(&gov->spaces, space_numbered(&gov->spaces, nr));
	mutex_unlock(&arena->lock);
	return member ? 0 : -ESRCH;
}

static int set_charges(struct governor *gov, const void __user *arg)
{
	struct pagelab_charges charges;

	if (copy_from_user(&charges, arg, sizeof(charges)))
		return -EFAULT;
	WRITE_ONCE(gov->agents.charges.kernel, charges.kernel);
	WRITE_ONCE(gov->agents.charges.cache, charges.cache);
	return 0;
}

static long device_ioctl(struct file *filp, unsigned int cmd, unsigned long arg)
{
	struct governor *gov = smp_load_acquire(&filp->private_data);	/* see attach() */

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (cmd == PAGELAB_ATTACH)
		return gov ? -EBUSY : attach(filp, (void __user *)arg);
	if (!gov)
		return -ENOTTY;

	switch (cmd) {
	case PAGELAB_ROUND:
		return do_round(gov, (void __user *)arg);
	case PAGELAB_CONFIRM:
		return confirm_space(gov, arg);
	case PAGELAB_CHARGES:
		return set_charges(gov, (void __user *)arg);
	case PAGELAB_RECLAIMED:
		WRITE_ONCE(gov->reclaimed, min_t(unsigned long, arg, LONG_MAX));
		return 0;
	case PAGELAB_END:
		agents_end(&gov->agents);
		return 0;
	default:
		return -ENOTTY;
	}
}

static int device_open(struct inode *inode, struct file *filp)
{
	filp->private_data = NULL;
	return nonseekable_open(inode, filp);
}

static int device_release(struct inode *inode, struct file *filp)
{
	if (filp->private_data)
		governor_destroy(filp->private_data);
	return 0;
}

static const struct file_operations device_fops = {
	.owner = THIS_MODULE,
	.open = device_open,
	.unlocked_ioctl = device_ioctl,
	.release = device_release,
};

static struct miscdevice device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "pagelab",
	.fops = &device_fops,
	.mode = 0600,
};

int __init device_module_init(void)
{
	int err = faults_module_init();

	if (err)
		return err;
	err = cache_module_init();
	if (err)
		goto out_faults;
	err = misc_register(&device);
	if (!err)
		return 0;

	cache_module_exit();
out_faults:
	faults_module_exit();
	return err;
}

void device_module_exit(void)
{
	misc_deregister(&device);
	cache_module_exit();
	faults_module_exit();
}
