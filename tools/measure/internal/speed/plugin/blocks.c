// A plugin for qemu-user. At exit it writes a line for each block of code to the file named in
// HARKEN_BLOCKS: the block's address, and the instructions that were run in it.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

// Debian ships no header for QEMU's plugin interface.
struct translation;
size_t qemu_plugin_tb_n_insns(const struct translation *);
uint64_t qemu_plugin_tb_vaddr(const struct translation *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, struct translation *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct translation *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*)(uint64_t, void *), void *);

int qemu_plugin_version = INTERFACE;

struct block {
	uint64_t address, length, runs;
	struct block *next;
};

static struct block *blocks;

// Threads may race here, but only one of a measured program's does much.
static void count(unsigned cpu, void *block) { ((struct block *)block)->runs++; }

// QEMU translates one block at a time.
static void watch(uint64_t id, struct translation *code) {
	struct block *block = malloc(sizeof *block);
	if (!block)
		abort();
	*block = (struct block){qemu_plugin_tb_vaddr(code), qemu_plugin_tb_n_insns(code), 0, blocks};
	blocks = block;
	qemu_plugin_register_vcpu_tb_exec_cb(code, count, 0, block);
}

static void report(uint64_t id, void *path) {
	FILE *out = fopen(path, "w");
	if (!out)
		abort();
	for (struct block *block = blocks; block; block = block->next)
		fprintf(out, "%llu %llu\n", (unsigned long long)block->address, (unsigned long long)(block->runs * block->length));
	if (fclose(out))
		abort();
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
	char *path = getenv("HARKEN_BLOCKS");
	if (!path)
		return 1;
	qemu_plugin_register_vcpu_tb_trans_cb(id, watch);
	qemu_plugin_register_atexit_cb(id, report, path);
	return 0;
}
