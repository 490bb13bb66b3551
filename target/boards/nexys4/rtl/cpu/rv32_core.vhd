-- An RV32IM core with no interrupts, CSRs or caches, in four stages: fetch, decode (d_), execute
-- (e_) and memory (m_). Every stall is decided from flip-flops, to keep paths short.
--
-- An instruction takes a cycle. To that add 1 for JAL or a branch taken backwards; 2 for JALR, a
-- branch taken forwards or a loop's end; 1 for using a load or a product at once; 1 for a
-- product's high word; 32 to divide. An illegal instruction or a bad access halts it until a reset.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity rv32_core is
  port (
    clk            : in  std_logic;
    reset          : in  boolean;
    halted         : out boolean;
    -- Both memories answer in the next cycle. `instruction` holds while there is no fetch.
    fetch          : out boolean;
    fetch_address  : out code_address;
    instruction    : in  word;
    ram_address    : out data_address;
    ram_strobes    : out lanes;
    ram_write_data : out word;
    ram_read_data  : in  data_banks;
    code_read_data : in  word; -- from ram_address
    -- A request stands up to the cycle of io_done. One without strobes is a read.
    io_request     : out boolean;
    io_address     : out data_address;
    io_strobes     : out lanes;
    io_write_data  : out word;
    io_read_data   : in  word;
    io_done        : in  boolean;
    io_failed      : in  boolean;
    -- The instruction that finished in the last cycle, or that halted the core.
    retired        : out boolean;
    retired_pc     : out code_address;
    retired_rd     : out register_number; -- 0 for none
    retired_value  : out word
  );
end entity;

architecture rtl of rv32_core is
  signal fetch_pc, fetch_at : code_address;

  signal d_valid, d_likely_jumps          : boolean;
  signal d_a_is_register, d_b_is_register : boolean;
  signal d_pc, d_jump_target              : code_address;
  signal d_op                             : operation;
  signal d_pc_word, d_constant, d_offset  : word;

  signal e_valid, e_stalls, e_advances, e_writes : boolean;
  signal e_guessed_taken, e_taken, e_turns       : boolean;
  signal e_accesses, e_multiplies, e_divides     : boolean;
  signal e_waits, e_carries                      : boolean;
  signal a_needs_memory, b_needs_memory          : boolean;
  signal e_pc, e_jump_target, e_other_way        : code_address;
  signal e_op                                    : operation;
  signal e_page                                  : page_number;
  signal a, b, e_offset, e_address, e_result     : word;

  signal m_valid, m_stalls, m_writes, m_is_late : boolean;
  signal m_accesses, m_uses_io, m_faults        : boolean;
  signal m_turns                                : boolean;
  signal m_is_multiplying, m_is_dividing        : boolean;
  signal m_pc, m_other_way                      : code_address;
  signal m_unit                                 : unit_kind;
  signal m_funct3                               : funct3_field;
  signal m_page                                 : page_number;
  signal m_offset                               : byte_offset;
  signal m_rd                                   : register_number;
  signal m_address, m_early_result, m_result    : word;
  signal m_read_data, m_product, m_quotient     : word;

  signal is_halted   : boolean;
  signal last_result : word;
begin
  -- Fetch. While the decode stage is valid, fetch_pc is the address after d_pc. -------------------

  -- A guess is followed from the execute stage, so that the decoder's adder ends in flip-flops. A
  -- wrong one is put right from the memory stage, so that a comparison has only three to reach.
  fetch_at      <= m_other_way   when m_turns else
                   e_jump_target when e_valid and e_guessed_taken else
                   fetch_pc;
  fetch_address <= fetch_at;
  fetch         <= not e_stalls;
  e_turns       <= e_valid and (e_op.is_jalr or (e_op.is_branch and e_taken /= e_guessed_taken));
  e_other_way   <= e_address(code_address'high downto 1) & '0' when e_op.is_jalr else
                   d_pc                                        when e_guessed_taken else
                   e_jump_target;

  process (clk)
  begin
    if rising_edge(clk) then
      if not e_stalls then
        fetch_pc    <= fetch_at + 4;
        d_valid     <= not (e_turns or (d_valid and d_likely_jumps));
        e_valid     <= d_valid and not e_turns;
        m_turns     <= e_turns;
        m_other_way <= e_other_way;
      end if;
      if reset then
        fetch_pc <= (others => '0');
        d_valid  <= false;
        e_valid  <= false;
        m_turns  <= false;
      end if;
    end if;
  end process;

  -- Decode ----------------------------------------------------------------------------------------

  decoder : entity work.rv32_decoder
    port map (
      instruction => instruction, pc => d_pc, next_pc => fetch_pc, op => d_op,
      a_is_register => d_a_is_register, b_is_register => d_b_is_register,
      b_constant => d_constant, address_offset => d_offset,
      likely_jumps => d_likely_jumps, jump_target => d_jump_target);

  d_pc_word <= resize(d_pc, word'length);

  operand_a : entity work.rv32_operand
    port map (
      clk => clk,
      is_register => d_a_is_register, number => instruction(19 downto 15), otherwise => d_pc_word,
      execute_stalls => e_stalls, execute_writes => e_writes, execute_rd => e_op.rd,
      memory_stalls => m_stalls, memory_writes => m_writes, memory_rd => m_rd,
      early_result => m_early_result, final_result => m_result, retired_result => last_result,
      value => a, needs_memory => a_needs_memory);

  operand_b : entity work.rv32_operand
    port map (
      clk => clk,
      is_register => d_b_is_register, number => instruction(24 downto 20), otherwise => d_constant,
      execute_stalls => e_stalls, execute_writes => e_writes, execute_rd => e_op.rd,
      memory_stalls => m_stalls, memory_writes => m_writes, memory_rd => m_rd,
      early_result => m_early_result, final_result => m_result, retired_result => last_result,
      value => b, needs_memory => b_needs_memory);

  process (clk)
  begin
    if rising_edge(clk) then
      if not e_stalls then
        d_pc            <= fetch_at;
        e_pc            <= d_pc;
        e_op            <= d_op;
        e_offset        <= d_offset;
        e_guessed_taken <= d_likely_jumps;
        e_jump_target   <= d_jump_target;
      end if;
    end if;
  end process;

  -- Execute ---------------------------------------------------------------------------------------

  e_waits      <= m_is_late and (a_needs_memory or b_needs_memory);
  e_stalls     <= m_stalls or e_waits;
  e_advances   <= e_valid and not e_stalls;
  e_writes     <= e_valid and e_op.writes;
  e_accesses   <= e_advances and (e_op.unit = LOAD_UNIT or e_op.unit = STORE_UNIT);
  e_multiplies <= e_advances and e_op.unit = MULTIPLY_UNIT;
  e_divides    <= e_advances and e_op.unit = DIVIDE_UNIT;

  -- The byte's place is added apart from the word's, which saves a LUT on the way to each.
  e_carries <= ((a(1) and e_offset(1)) or ((a(1) or e_offset(1)) and a(0) and e_offset(0))) = '1';
  e_address <= plus(a(31 downto 2), e_offset(31 downto 2), e_carries) &
               (a(1 downto 0) + e_offset(1 downto 0));
  e_page    <= e_address(page_number'range);

  alu : entity work.rv32_alu
    port map (op => e_op, a => a, b => b, result => e_result, branch_taken => e_taken);

  multiplier : entity work.rv32_multiplier
    port map (
      clk => clk, start => e_multiplies, funct3 => e_op.funct3, a => a, b => b,
      busy => m_is_multiplying, result => m_product);

  divider : entity work.rv32_divider
    port map (
      clk => clk, reset => reset, start => e_divides, funct3 => e_op.funct3, a => a, b => b,
      busy => m_is_dividing, result => m_quotient);

  -- A store whose operands are there need not heed a stall: writing again changes nothing.
  ram_address    <= e_address(data_address'range);
  ram_write_data <= store_lanes(e_op.funct3, b);
  ram_strobes    <= store_strobes(e_op.funct3, e_address(byte_offset'range))
                      when e_valid and e_op.unit = STORE_UNIT and not e_waits else "0000";

  process (clk)
  begin
    if rising_edge(clk) then
      if not m_stalls then
        m_valid        <= e_advances;
        m_writes       <= e_advances and e_op.writes;
        m_is_late      <= e_accesses or e_divides or e_multiplies;
        m_accesses     <= e_accesses;
        m_uses_io      <= e_accesses and e_page = PERIPHERAL_PAGE;
        m_pc           <= e_pc;
        m_unit         <= e_op.unit;
        m_funct3       <= e_op.funct3;
        m_rd           <= e_op.rd;
        m_address      <= e_address;
        m_early_result <= e_result;
      end if;
      if reset then
        m_valid    <= false;
        m_writes   <= false;
        m_is_late  <= false;
        m_accesses <= false;
        m_uses_io  <= false;
      end if;
    end if;
  end process;

  -- Memory ----------------------------------------------------------------------------------------

  m_stalls <= (m_uses_io and not io_done) or m_is_multiplying or m_is_dividing or is_halted;
  m_page   <= m_address(page_number'range);
  m_offset <= m_address(byte_offset'range);

  io_request    <= m_uses_io and not is_halted;
  io_address    <= m_address(data_address'range);
  io_write_data <= store_lanes(m_funct3, m_early_result);
  io_strobes    <= store_strobes(m_funct3, m_offset) when m_unit = STORE_UNIT else "0000";

  m_read_data <= code_read_data   when bank_of(m_page) = 0 else
                 ram_read_data(1) when bank_of(m_page) = 1 else
                 ram_read_data(2) when bank_of(m_page) = 2 else
                 ram_read_data(3);

  -- What comes latest is chosen last: the block RAMs lie all over the chip.
  m_result <= loaded_value(m_funct3, m_offset, m_read_data)
                when m_unit = LOAD_UNIT and not m_uses_io else
              m_product
                when m_unit = MULTIPLY_UNIT else
              m_quotient
                when m_unit = DIVIDE_UNIT else
              loaded_value(m_funct3, m_offset, io_read_data)
                when m_uses_io else
              m_early_result;

  m_faults <= m_valid and m_unit = ILLEGAL when not m_accesses else
              not is_aligned(m_funct3, m_offset) or io_failed or
              m_address(word'high downto data_address'length) /= 0 or
              not (is_data(m_page) or m_uses_io or (m_page = CODE_PAGE and m_unit = LOAD_UNIT));

  process (clk)
  begin
    if rising_edge(clk) then
      is_halted   <= (is_halted or m_faults) and not reset;
      retired     <= m_valid and not (m_stalls or m_faults or reset);
      last_result <= m_result;
      if not is_halted then
        retired_pc <= m_pc;
      end if;
      retired_rd <= (others => '0');
      if m_writes then
        retired_rd <= m_rd;
      end if;
    end if;
  end process;

  halted        <= is_halted;
  retired_value <= last_result;
end architecture;
