/* The core against Unicorn, both as Verilator and as GHDL simulate it; its faults; its timing. */
#include <stdio.h>
#include <stdlib.h>
#include <unicorn/unicorn.h>

#include "target/boards/nexys4/firmware/peripheral.h"
#include "target/sim/nexys4_rtl/oled_system.h"
#include "tests/media/workshop.h"
#include "tests/target/nexys4/rv32_program.h"

enum {
    VERILATOR_SEEDS = 300,
    GHDL_SEEDS = 3,
    PROGRAM_WORDS = 4000,
    MAX_TRACE = 4 * PROGRAM_WORDS,
    MAX_CYCLES = 40 * MAX_TRACE,
    PAGE = 4096,
    MEMORY_PAGE = 65536,
    HEXADECIMAL = 16,
    NOP = OP_IMMEDIATE,
};

struct step {
    uint32_t pc;
    uint32_t rd;
    uint32_t value;
    int64_t cycle;
};

static struct program program;
static struct oled_system *verilated;
static struct {
    size_t count;
    struct step steps[MAX_TRACE];
} trace;

static void add_step(struct step step)
{
    assert_in_range(trace.count, 0, MAX_TRACE - 1);
    trace.steps[trace.count++] = step;
}

/* Returns the address of the instruction that halted it. */
static uint32_t trace_with_verilator(void)
{
    const struct system_inputs idle = {.uart_rx = true};
    trace.count = 0;
    system_reset(verilated, program.code, COUNT_OF(program.code));
    for (int64_t cycle = 0; !(system_outputs(verilated).lights & LIGHT_HALTED); cycle++) {
        assert_in_range(cycle, 0, MAX_CYCLES);
        system_run(verilated, idle, 1);
        struct system_probes probes = system_probes(verilated);
        if (probes.retired) {
            add_step((struct step){probes.pc, probes.rd, probes.value, cycle});
        }
    }
    system_run(verilated, idle, PAGE);
    assert_false(system_probes(verilated).retired);
    return system_probes(verilated).pc;
}

static void trace_with_ghdl(void)
{
    FILE *file = fopen("program.txt", "we");
    assert_non_null(file);
    for (size_t i = 0; i < program.count; i++) {
        fprintf(file, "%08x\n", program.code[i]);
    }
    assert_int_equal(fclose(file), 0);

    shell("'%s/tests/target/nexys4/run_bench.sh' core_trace", SOURCE_DIR);

    file = fopen("trace.txt", "re");
    assert_non_null(file);
    trace.count = 0;
    for (char line[PAGE]; fgets(line, sizeof line, file) != NULL;) {
        struct step step = {0};
        char *at = line;
        step.pc = (uint32_t)strtoul(at, &at, HEXADECIMAL);
        step.rd = (uint32_t)strtoul(at, &at, HEXADECIMAL);
        step.value = (uint32_t)strtoul(at, &at, HEXADECIMAL);
        add_step(step);
    }
    fclose(file);
}

struct comparison {
    size_t agreed;
    bool differs;
    uint32_t registers[REGISTERS]; /* the core's, by its trace */
};

static bool registers_agree(uc_engine *unicorn, const struct comparison *comparison)
{
    for (int number = 0; number < REGISTERS; number++) {
        uint32_t value = 0;
        uc_reg_read(unicorn, UC_RISCV_REG_X0 + number, &value);
        if (value != comparison->registers[number]) {
            print_error("x%d is %08x, not %08x\n", number, comparison->registers[number], value);
            return false;
        }
    }
    return true;
}

static void before_instruction(uc_engine *unicorn, uint64_t address, uint32_t size, void *context)
{
    (void)size;
    struct comparison *comparison = context;
    const struct step *step = &trace.steps[comparison->agreed];
    if (comparison->agreed == trace.count || step->pc != address ||
        !registers_agree(unicorn, comparison)) {
        comparison->differs = true;
        uc_emu_stop(unicorn);
        return;
    }
    if (step->rd != 0) {
        comparison->registers[step->rd] = step->value;
    }
    comparison->agreed++;
}

static void compare_with_unicorn(uint64_t seed)
{
    uc_engine *unicorn;
    assert_int_equal(uc_open(UC_ARCH_RISCV, UC_MODE_RISCV32, &unicorn), UC_ERR_OK);
    assert_int_equal(uc_mem_map(unicorn, 0, NEXYS4_DATA_ADDRESS + NEXYS4_DATA_SIZE, UC_PROT_ALL),
                     0);
    assert_int_equal(uc_mem_write(unicorn, 0, program.code, sizeof program.code), 0);

    struct comparison comparison = {0};
    uc_hook hook;
    uc_hook_add(unicorn, &hook, UC_HOOK_CODE, __extension__(void *) before_instruction, &comparison,
                0, NEXYS4_CODE_SIZE);
    uint64_t ebreak = (program.count - 1) * INSTRUCTION_SIZE;
    assert_int_equal(uc_emu_start(unicorn, 0, ebreak, 0, 0), UC_ERR_OK);
    bool agrees = !comparison.differs && comparison.agreed == trace.count &&
                  registers_agree(unicorn, &comparison);
    uc_close(unicorn);
    if (!agrees) {
        uint32_t pc = comparison.agreed > 0 ? trace.steps[comparison.agreed - 1].pc : 0;
        fail_msg("seed %d differs after %zu instructions, the last %08x at %04x", (int)seed,
                 comparison.agreed, program.code[pc / INSTRUCTION_SIZE], pc);
    }
    assert_true(trace.count > PROGRAM_WORDS / 2);
}

TEST(verilator_agrees_with_unicorn)
{
    size_t instructions = 0;
    for (uint64_t seed = 0; seed < VERILATOR_SEEDS; seed++) {
        write_random_program(&program, seed, PROGRAM_WORDS);
        trace_with_verilator();
        compare_with_unicorn(seed);
        instructions += trace.count;
    }
    print_message("%zu instructions agree\n", instructions);
}

TEST(ghdl_agrees_with_unicorn)
{
    size_t instructions = 0;
    for (uint64_t seed = VERILATOR_SEEDS; seed < VERILATOR_SEEDS + GHDL_SEEDS; seed++) {
        write_random_program(&program, seed, PROGRAM_WORDS);
        trace_with_ghdl();
        compare_with_unicorn(seed);
        instructions += trace.count;
    }
    print_message("%zu instructions agree\n", instructions);
}

/* With `address` in x1. */
static void assert_halts(uint32_t address, uint32_t instruction)
{
    program = (struct program){0};
    emit_constant(&program, 1, address);
    size_t before = program.count;
    emit(&program, instruction);
    emit(&program, NOP);
    assert_int_equal(trace_with_verilator(), before * INSTRUCTION_SIZE);
    assert_int_equal(trace.count, before);
}

TEST(illegal_instructions_halt_it)
{
    const uint32_t illegal[] = {
        0,
        UINT32_MAX,
        EBREAK,
        r_type(F7_ALTERNATE, F3_SHIFT_LEFT, 2, 1, 1),
        r_type(F7_M + 1, F3_ADD, 2, 1, 1),
        i_type(OP_IMMEDIATE, F3_SHIFT_LEFT, 2, 1, 32),
        i_type(OP_LOAD, F3_WORD + 1, 2, 1, 0),
        i_type(OP_LOAD, F3_WORD | F3_UNSIGNED, 2, 1, 0),
        s_type(F3_WORD + 1, 1, 1, 0),
        b_type(2, 0, 1, 8),
        i_type(OP_JALR, 1, 0, 0, 0),
    };
    for (size_t i = 0; i < COUNT_OF(illegal); i++) {
        assert_halts(NEXYS4_DATA_ADDRESS, illegal[i]);
    }
}

TEST(bad_accesses_halt_it)
{
    const uint32_t load = i_type(OP_LOAD, F3_WORD, 2, 1, 0);
    const uint32_t store = s_type(F3_WORD, 1, 0, 0);
    assert_halts(NEXYS4_DATA_ADDRESS + 2, load);
    assert_halts(NEXYS4_DATA_ADDRESS + 1, s_type(F3_HALF, 1, 0, 0));
    assert_halts(NEXYS4_DATA_ADDRESS - 4, store); /* as when the stack overflows */
    assert_halts(NEXYS4_MIRROR_ADDRESS - 4, store);
    assert_halts(NEXYS4_PERIPHERAL_ADDRESS + MEMORY_PAGE, load);
    assert_halts(NEXYS4_DATA_ADDRESS - 4, load);
    assert_halts(NEXYS4_DATA_ADDRESS + NEXYS4_DATA_SIZE, load);
    assert_halts(0x80000000, load);
    assert_halts(NEXYS4_PERIPHERAL_ADDRESS + offsetof(struct peripheral, cycles), store);
    assert_halts(NEXYS4_PERIPHERAL_ADDRESS + offsetof(struct peripheral, bus_pixels), load);
}

TEST(each_page_of_data_is_its_own_and_the_first_is_mirrored)
{
    const uint32_t pages[] = {NEXYS4_DATA_ADDRESS, NEXYS4_DATA_ADDRESS + MEMORY_PAGE,
                              NEXYS4_DATA_ADDRESS + 2 * MEMORY_PAGE};
    program = (struct program){0};
    for (uint32_t i = 0; i < COUNT_OF(pages); i++) {
        emit_constant(&program, 1 + i, pages[i]);
        emit(&program, s_type(F3_WORD, 1 + i, 1 + i, 0));
    }
    emit_constant(&program, 4, NEXYS4_MIRROR_ADDRESS);
    emit(&program, s_type(F3_WORD, 4, 4, 4));
    emit_constant(&program, 5, NEXYS4_PERIPHERAL_ADDRESS);
    emit(&program, s_type(F3_WORD, 2, 2, offsetof(struct peripheral, light)));
    emit(&program, s_type(F3_WORD, 5, 0, offsetof(struct peripheral, light)));

    const struct {
        uint32_t base;
        int32_t offset;
        uint32_t value;
    } loads[] = {
        {1, 0, pages[0]},
        {2, 0, pages[1]},
        {3, 0, pages[2]},
        {4, 0, pages[0]},
        {1, 4, NEXYS4_MIRROR_ADDRESS},
        {2, offsetof(struct peripheral, light), pages[1]},
    };
    size_t before = program.count;
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        emit(&program, i_type(OP_LOAD, F3_WORD, 6, loads[i].base, loads[i].offset));
    }
    trace_with_verilator();
    assert_int_equal(trace.count, program.count);
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        assert_int_equal(trace.steps[before + i].value, loads[i].value);
    }
}

/* With the data memory's address in x1 and the peripheral's in x2. A jump's target is `second`. */
static int64_t cycles_for(uint32_t first, uint32_t second)
{
    program = (struct program){0};
    emit_constant(&program, 1, NEXYS4_DATA_ADDRESS);
    emit_constant(&program, 2, NEXYS4_PERIPHERAL_ADDRESS);
    size_t before = program.count;
    emit(&program, first);
    emit(&program, second);
    trace_with_verilator();
    assert_int_equal(trace.count, before + 2);
    return trace.steps[before + 1].cycle - trace.steps[before - 1].cycle - 1;
}

TEST(instructions_take_the_documented_cycles)
{
    const uint32_t use = r_type(0, F3_ADD, 4, 3, 3);
    const int32_t light = offsetof(struct peripheral, light);
    assert_int_equal(cycles_for(r_type(0, F3_SHIFT_LEFT, 3, 1, 1), use), 1);
    assert_int_equal(cycles_for(s_type(F3_WORD, 1, 1, 0), use), 1);
    assert_int_equal(cycles_for(i_type(OP_LOAD, F3_WORD, 3, 1, 0), NOP), 1);
    assert_int_equal(cycles_for(i_type(OP_LOAD, F3_WORD, 3, 1, 0), use), 2);
    assert_int_equal(cycles_for(r_type(F7_M, F3_MUL, 3, 1, 1), NOP), 1);
    assert_int_equal(cycles_for(r_type(F7_M, F3_MUL, 3, 1, 1), use), 2);
    assert_int_equal(cycles_for(r_type(F7_M, F3_MULH, 3, 1, 1), NOP), 2);
    assert_int_equal(cycles_for(r_type(F7_M, F3_DIV, 3, 1, 1), NOP), 33);
    assert_int_equal(cycles_for(b_type(F3_BNE, 0, 0, 4), NOP), 1);
    assert_int_equal(cycles_for(b_type(F3_BEQ, 0, 0, 4), NOP), 3);
    assert_int_equal(cycles_for(b_type(F3_BNE, 0, 0, -4), NOP), 3);
    assert_int_equal(cycles_for(j_type(0, 4), NOP), 2);
    assert_int_equal(cycles_for(i_type(OP_JALR, 0, 0, 0, 5 * INSTRUCTION_SIZE), NOP), 3);
    assert_int_equal(cycles_for(i_type(OP_LOAD, F3_WORD, 3, 2, light), NOP), 3);
    assert_int_equal(cycles_for(s_type(F3_WORD, 2, 0, light), NOP), 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(verilator_agrees_with_unicorn),
        cmocka_unit_test(ghdl_agrees_with_unicorn),
        cmocka_unit_test(illegal_instructions_halt_it),
        cmocka_unit_test(bad_accesses_halt_it),
        cmocka_unit_test(each_page_of_data_is_its_own_and_the_first_is_mirrored),
        cmocka_unit_test(instructions_take_the_documented_cycles),
    };
    verilated = system_create();
    int failures =
        verilated == NULL ? 1 : cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
    system_destroy(verilated);
    return failures;
}
