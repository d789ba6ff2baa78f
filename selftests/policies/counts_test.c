// SPDX-License-Identifier: GPL-2.0
/* Fault counts through real loads and stores, against the textbook and a model of its own. */
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES		13
#define PAGES		32
#define REFERENCES	3000

static long faults_on(const char *policy, int frames, const char *string)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",policy=%s,frames=%d", policy, frames);
	file = lab_create(&lab, "file", 10);
	for (; *string; string++)
		load(file.map, *string - '0');
	return lab_stat(&lab, "faults");
}

TEST(fifo_shows_beladys_anomaly)
{
	ASSERT_EQ(9, faults_on("fifo", 3, "123412512345"));
	ASSERT_EQ(10, faults_on("fifo", 4, "123412512345"));
}

FIXTURE(string) {
	struct lab lab;
};

FIXTURE_VARIANT(string) {
	bool clock;
	int tick_ms;
};

FIXTURE_VARIANT_ADD(string, fifo) { false, 0 };
FIXTURE_VARIANT_ADD(string, fifo_with_timer) { false, 1 };
FIXTURE_VARIANT_ADD(string, clock) { true, 0 };
FIXTURE_VARIANT_ADD(string, clock_with_timer) { true, 1 };

FIXTURE_SETUP(string)
{
	lab_mount(&self->lab, ON_DEMAND ",frames=%d,policy=%s,tick_ms=%d,scan_budget=50", FRAMES,
		  variant->clock ? "clock" : "fifo", variant->tick_ms);
}

FIXTURE_TEARDOWN(string)
{
}

/* Frames in an array with a hand; FIFO is clock without R. */
struct model {
	int occupant[FRAMES], used, hand;
	bool resident[PAGES], r[PAGES], m[PAGES];
	long faults, writes;
};

static void model_reference(struct model *model, int page, bool write, bool clock)
{
	if (!model->resident[page]) {
		if (model->used < FRAMES) {
			model->used++;
		} else {
			int victim;

			while (victim = model->occupant[model->hand], model->r[victim]) {
				model->r[victim] = false;
				model->hand = (model->hand + 1) % FRAMES;
			}
			model->writes += model->m[victim];
			model->m[victim] = false;
			model->resident[victim] = false;
		}
		model->occupant[model->hand] = page;
		model->hand = (model->hand + 1) % FRAMES;
		model->resident[page] = true;
		model->faults++;
	}
	model->r[page] = clock;
	model->m[page] |= write;
}

TEST_F(string, faults_and_writes_equal_the_model)
{
	struct lab_file file = lab_create(&self->lab, "file", PAGES);
	struct model model = {};
	uint64_t rng = 1;

	for (int i = 0; i < REFERENCES; i++) {
		int page = random_below(&rng, random_below(&rng, 3) ? PAGES / 3 : PAGES);
		bool write = !random_below(&rng, 4);

		if (write)
			store(file.map, page, 1);
		else
			load(file.map, page);
		model_reference(&model, page, write, variant->clock);
		if (variant->tick_ms && i % 100 == 0)
			usleep(5000);
	}
	ASSERT_EQ(model.faults, lab_stat(&self->lab, "faults"));
	ASSERT_EQ(model.writes, lab_stat(&self->lab, "page_outs"));
	ASSERT_EQ(!!variant->tick_ms, lab_stat(&self->lab, "ticks") > 1);
	ASSERT_EQ(0, lab_stat(&self->lab, "policy_fallbacks"));
}

TEST_HARNESS_MAIN
