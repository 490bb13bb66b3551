#include "tests/target/nexys4/rv32_program.h"

#include "base/count.h"
#include "base/random.h"
#include "target/boards/nexys4/firmware/peripheral.h"

enum {
    FREE_REGISTERS = 29,
    X_PERIPHERAL = 29,
    X_LOOP_COUNT = 30,
    X_WINDOW = 31, /* points to its middle */
    BUSY_REGISTERS = 4,
    WINDOW_SIZE = 64,
    IMMEDIATE_RANGE = 4096,
    MAX_BLOCK = 4,
    MAX_REPEATS = 4,
};

struct writer {
    struct program *program;
    struct random random;
    uint32_t first_busy; /* most operands come from a few registers, so that they collide */
};

static uint32_t field(int32_t value, int high, int low, int position)
{
    return ((uint32_t)value >> low & ((2U << (high - low)) - 1)) << position;
}

uint32_t r_type(uint32_t funct7, uint32_t funct3, uint32_t rd, uint32_t rs1, uint32_t rs2)
{
    return funct7 << 25 | rs2 << 20 | rs1 << 15 | funct3 << 12 | rd << 7 | OP_REGISTER;
}

uint32_t i_type(enum opcode opcode, uint32_t funct3, uint32_t rd, uint32_t rs1, int32_t immediate)
{
    return field(immediate, 11, 0, 20) | rs1 << 15 | funct3 << 12 | rd << 7 | opcode;
}

uint32_t s_type(uint32_t funct3, uint32_t base, uint32_t source, int32_t offset)
{
    return field(offset, 11, 5, 25) | source << 20 | base << 15 | funct3 << 12 |
           field(offset, 4, 0, 7) | OP_STORE;
}

uint32_t b_type(uint32_t funct3, uint32_t rs1, uint32_t rs2, int32_t offset)
{
    return field(offset, 12, 12, 31) | field(offset, 10, 5, 25) | rs2 << 20 | rs1 << 15 |
           funct3 << 12 | field(offset, 4, 1, 8) | field(offset, 11, 11, 7) | OP_BRANCH;
}

uint32_t u_type(enum opcode opcode, uint32_t rd, uint32_t value)
{
    return field((int32_t)value, 31, 12, 12) | rd << 7 | opcode;
}

uint32_t j_type(uint32_t rd, int32_t offset)
{
    return field(offset, 20, 20, 31) | field(offset, 10, 1, 21) | field(offset, 11, 11, 20) |
           field(offset, 19, 12, 12) | rd << 7 | OP_JAL;
}

void emit(struct program *program, uint32_t instruction)
{
    program->code[program->count++] = instruction;
}

void emit_constant(struct program *program, uint32_t rd, uint32_t value)
{
    emit(program, u_type(OP_LUI, rd, value + IMMEDIATE_RANGE / 2));
    emit(program, i_type(OP_IMMEDIATE, F3_ADD, rd, rd, (int32_t)value));
}

static uint32_t below(struct writer *writer, size_t limit)
{
    return random_below(&writer->random, (uint32_t)limit);
}

static uint32_t any_register(struct writer *writer)
{
    return below(writer, 4) == 0 ? below(writer, FREE_REGISTERS)
                                 : writer->first_busy + below(writer, BUSY_REGISTERS);
}

static uint32_t real_register(struct writer *writer)
{
    uint32_t number = any_register(writer);
    return number == 0 ? 1 : number;
}

static int32_t any_immediate(struct writer *writer)
{
    return (int32_t)below(writer, IMMEDIATE_RANGE) - IMMEDIATE_RANGE / 2;
}

/* Bytes from one instruction to another, each given by its index. */
static int32_t distance(size_t from, size_t to)
{
    return ((int32_t)to - (int32_t)from) * INSTRUCTION_SIZE;
}

/* Arguments may be evaluated in any order, so registers are drawn before the call. */
struct operands {
    uint32_t rd;
    uint32_t rs1;
    uint32_t rs2;
    uint32_t funct3;
};

static struct operands any_operands(struct writer *writer)
{
    struct operands operands;
    operands.rd = any_register(writer);
    operands.rs1 = any_register(writer);
    operands.rs2 = any_register(writer);
    operands.funct3 = below(writer, 8);
    return operands;
}

static void write_constant(struct writer *writer)
{
    static const uint32_t edges[] = {0, 1, UINT32_MAX, INT32_MAX, 0x80000000, 0xFFFF, 0xFFFF0000};
    uint32_t value =
        below(writer, 2) ? edges[below(writer, COUNT_OF(edges))] : random_next(&writer->random);
    emit_constant(writer->program, any_register(writer), value);
}

static void write_register_operation(struct writer *writer)
{
    struct operands o = any_operands(writer);
    bool may_alternate = o.funct3 == F3_ADD || o.funct3 == F3_SHIFT_RIGHT;
    uint32_t funct7 = may_alternate && below(writer, 2) ? F7_ALTERNATE : 0;
    emit(writer->program, r_type(funct7, o.funct3, o.rd, o.rs1, o.rs2));
}

static void write_m_operation(struct writer *writer)
{
    struct operands o = any_operands(writer);
    emit(writer->program, r_type(F7_M, o.funct3, o.rd, o.rs1, o.rs2));
}

static void write_immediate_operation(struct writer *writer)
{
    struct operands o = any_operands(writer);
    int32_t immediate = any_immediate(writer);
    if (o.funct3 == F3_SHIFT_LEFT || o.funct3 == F3_SHIFT_RIGHT) {
        bool is_signed = o.funct3 == F3_SHIFT_RIGHT && below(writer, 2);
        immediate = (int32_t)below(writer, 32) | (is_signed ? F7_ALTERNATE << 5 : 0);
    }
    emit(writer->program, i_type(OP_IMMEDIATE, o.funct3, o.rd, o.rs1, immediate));
}

static void write_auipc_or_fence(struct writer *writer)
{
    uint32_t rd = any_register(writer);
    emit(writer->program,
         below(writer, 4) ? u_type(OP_AUIPC, rd, random_next(&writer->random)) : OP_FENCE);
}

/* To somewhere in the `span` bytes from base + start. */
static void write_access(struct writer *writer, bool stores, uint32_t base, int32_t start,
                         uint32_t span)
{
    uint32_t width = below(writer, span < sizeof(uint32_t) ? F3_WORD : F3_WORD + 1);
    int32_t offset = start + (int32_t)(below(writer, span) >> width << width);
    uint32_t number = any_register(writer);
    uint32_t funct3 = width != F3_WORD && below(writer, 2) ? width | F3_UNSIGNED : width;
    emit(writer->program, stores ? s_type(width, base, number, offset)
                                 : i_type(OP_LOAD, funct3, number, base, offset));
}

static void write_data_access(struct writer *writer)
{
    write_access(writer, below(writer, 2), X_WINDOW, -WINDOW_SIZE / 2, WINDOW_SIZE);
}

static void write_code_access(struct writer *writer)
{
    write_access(writer, false, 0, 0, IMMEDIATE_RANGE / 2);
}

/* The low half of this register keeps what is written, as the emulator's plain memory does. */
static void write_peripheral_access(struct writer *writer)
{
    bool stores = below(writer, 2);
    write_access(writer, stores, X_PERIPHERAL, offsetof(struct peripheral, bus_setup),
                 stores ? sizeof(uint16_t) : sizeof(uint32_t));
}

/* The address comes straight from the ALU, or straight from a load. */
static void write_pointer_access(struct writer *writer)
{
    uint32_t pointer = real_register(writer);
    int32_t shift = any_immediate(writer) / 2;
    emit(writer->program, i_type(OP_IMMEDIATE, F3_ADD, pointer, X_WINDOW, shift));
    if (below(writer, 2)) {
        emit(writer->program, s_type(F3_WORD, X_WINDOW, pointer, 0));
        pointer = real_register(writer);
        emit(writer->program, i_type(OP_LOAD, F3_WORD, pointer, X_WINDOW, 0));
    }
    write_access(writer, below(writer, 2), pointer, -shift - WINDOW_SIZE / 2, WINDOW_SIZE);
}

typedef void piece_writer(struct writer *writer);

static void write_block(struct writer *writer)
{
    static piece_writer *const pieces[] = {
        write_constant,       write_register_operation, write_register_operation,
        write_m_operation,    write_m_operation,        write_immediate_operation,
        write_data_access,    write_data_access,        write_pointer_access,
        write_auipc_or_fence, write_code_access,        write_peripheral_access,
    };
    for (uint32_t left = below(writer, MAX_BLOCK + 1); left > 0; left--) {
        pieces[below(writer, COUNT_OF(pieces))](writer);
    }
}

/* Leaves room for a jump, and returns its index. */
static size_t write_skipped_block(struct writer *writer)
{
    size_t jump = writer->program->count++;
    write_block(writer);
    return jump;
}

static uint32_t any_branch(struct writer *writer, int32_t offset)
{
    static const uint32_t conditions[] = {0, 1, 4, 5, 6, 7};
    struct operands o = any_operands(writer);
    return b_type(conditions[below(writer, COUNT_OF(conditions))], o.rs1, o.rs2, offset);
}

static void write_branch(struct writer *writer)
{
    size_t at = write_skipped_block(writer);
    writer->program->code[at] = any_branch(writer, distance(at, writer->program->count));
}

static void write_jal(struct writer *writer)
{
    size_t at = write_skipped_block(writer);
    writer->program->code[at] = j_type(any_register(writer), distance(at, writer->program->count));
}

static void write_jalr(struct writer *writer)
{
    uint32_t base = real_register(writer);
    emit(writer->program, u_type(OP_AUIPC, base, 0));
    size_t at = write_skipped_block(writer);
    int32_t offset = distance(at - 1, writer->program->count) + (int32_t)below(writer, 2);
    writer->program->code[at] = i_type(OP_JALR, 0, any_register(writer), base, offset);
}

/* Jumps over an exit, and may then go back to it. */
static void write_jump_back(struct writer *writer)
{
    struct program *program = writer->program;
    emit(program, j_type(0, 2 * INSTRUCTION_SIZE));
    size_t exit = write_skipped_block(writer);
    int32_t back = distance(program->count, exit);
    emit(program, below(writer, 4) ? any_branch(writer, back) : j_type(any_register(writer), back));
    program->code[exit] = j_type(0, distance(exit, program->count));
}

static void write_loop(struct writer *writer)
{
    struct program *program = writer->program;
    emit_constant(program, X_LOOP_COUNT, 1 + below(writer, MAX_REPEATS));
    size_t top = program->count;
    write_block(writer);
    write_branch(writer);
    emit(program, i_type(OP_IMMEDIATE, F3_ADD, X_LOOP_COUNT, X_LOOP_COUNT, -1));
    emit(program, b_type(F3_BNE, X_LOOP_COUNT, 0, distance(program->count, top)));
}

/* Far enough to need the high bits of each kind of offset. The gap holds illegal instructions. */
static void write_long_jumps(struct writer *writer)
{
    struct program *program = writer->program;
    size_t start = program->count;
    size_t near = start + 2 + below(writer, IMMEDIATE_RANGE / INSTRUCTION_SIZE - 3);
    size_t far = near + 2 + below(writer, IMMEDIATE_RANGE / 2);
    program->code[start] = j_type(0, distance(start, far));
    program->code[far] = j_type(0, distance(far, near));
    program->code[near] = b_type(F3_BEQ, 0, 0, distance(near, start + 1));
    program->code[start + 1] = b_type(F3_BEQ, 0, 0, distance(start + 1, near + 1));
    program->code[near + 1] = j_type(0, distance(near + 1, far + 1));
    program->count = far + 1;
}

static void write_opening(struct writer *writer)
{
    struct program *program = writer->program;
    for (uint32_t number = 1; number < FREE_REGISTERS; number++) {
        emit_constant(program, number, random_next(&writer->random));
    }
    uint32_t window =
        NEXYS4_DATA_ADDRESS + below(writer, NEXYS4_DATA_SIZE / WINDOW_SIZE) * WINDOW_SIZE;
    emit_constant(program, X_WINDOW, window + WINDOW_SIZE / 2);
    emit_constant(program, X_PERIPHERAL, NEXYS4_PERIPHERAL_ADDRESS);
    for (int32_t offset = -WINDOW_SIZE / 2; offset < WINDOW_SIZE / 2; offset += 4) {
        emit(program, s_type(F3_WORD, X_WINDOW, below(writer, FREE_REGISTERS), offset));
    }
}

void write_random_program(struct program *program, uint64_t seed, size_t about_words)
{
    static piece_writer *const pieces[] = {
        write_block,  write_block, write_block, write_block,     write_branch,
        write_branch, write_jal,   write_jalr,  write_jump_back, write_loop,
    };
    *program = (struct program){0};
    struct writer writer = {.program = program, .random = {seed}};
    write_opening(&writer);
    while (program->count < about_words) {
        if (below(&writer, 16) == 0) {
            writer.first_busy = below(&writer, FREE_REGISTERS - BUSY_REGISTERS + 1);
        }
        pieces[below(&writer, COUNT_OF(pieces))](&writer);
    }
    write_long_jumps(&writer);
    for (int32_t offset = -WINDOW_SIZE / 2; offset < WINDOW_SIZE / 2; offset += 4) {
        emit(program, i_type(OP_LOAD, F3_WORD, 1, X_WINDOW, offset));
    }
    emit(program, EBREAK);
}
