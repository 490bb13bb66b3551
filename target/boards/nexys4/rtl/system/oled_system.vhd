-- The whole system short of its three-state buffers: core, memories and peripheral.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity oled_system is
  generic (IMAGE : words := (1 to 0 => x"00000000")); -- the firmware; by default none
  port (
    clk            : in  std_logic;
    reset_n        : in  std_logic; -- may change at any time
    uart_rx        : in  std_logic;
    uart_tx        : out std_logic;
    knob_n         : in  std_logic_vector(2 downto 0);
    ja_level       : out std_logic_vector(7 downto 0);
    ja_driven      : out std_logic_vector(7 downto 0);
    jb_level       : out std_logic_vector(7 downto 0);
    jb_driven      : out std_logic_vector(7 downto 0);
    lights         : out std_logic_vector(2 downto 0); -- frame, busy and halted, from bit 0 up
    i2c_scl        : in  std_logic := '1';
    i2c_sda        : in  std_logic := '1';
    i2c_scl_pull   : out std_logic;
    i2c_sda_pull   : out std_logic;
    flash_cs_n     : out std_logic;
    flash_sck      : out std_logic;
    flash_mosi     : out std_logic;
    flash_miso     : in  std_logic := '1';

    -- For simulations, and left open on a board. `load` writes a word of code during a reset.
    load           : in  boolean      := false;
    load_address   : in  code_address := (others => '0');
    load_data      : in  word         := (others => '0');
    retired        : out boolean;
    retired_pc     : out code_address;
    retired_rd     : out register_number;
    retired_value  : out word;
    probe_baud     : out std_logic_vector(23 downto 0);
    probe_overruns : out std_logic_vector(31 downto 0)
  );
end entity;

architecture rtl of oled_system is
  signal settled_reset_n : std_logic;
  signal reset, halted   : boolean;

  signal fetch, loads                              : boolean;
  signal fetch_address, loading_at, code_address_b : code_address;
  signal ram_address, io_address                   : data_address;
  signal ram_strobes, io_strobes                   : lanes;
  signal instruction, code_read_data, loading      : word;
  signal ram_write_data                            : word;
  signal ram_read_data                             : data_banks;
  signal io_write_data, io_read_data               : word;
  signal io_request, io_done, io_failed            : boolean;

  signal awvalid, awready, wvalid, wready, bvalid : std_logic;
  signal arvalid, arready, rvalid                 : std_logic;
  signal axi_address                              : std_logic_vector(5 downto 0);
  signal wdata, rdata                             : std_logic_vector(word'range);
  signal bresp, rresp                             : std_logic_vector(1 downto 0);
begin
  -- The synchroniser starts at zero, which is the reset after configuration.
  reset_synchroniser : entity work.synchroniser
    generic map (WIDTH => 1)
    port map (clk => clk, pins(0) => reset_n, settled(0) => settled_reset_n);

  reset     <= settled_reset_n = '0';
  lights(2) <= to_logic(halted);

  core : entity work.rv32_core
    port map (
      clk => clk, reset => reset, halted => halted,
      fetch => fetch, fetch_address => fetch_address, instruction => instruction,
      ram_address => ram_address, ram_strobes => ram_strobes, ram_write_data => ram_write_data,
      ram_read_data => ram_read_data, code_read_data => code_read_data,
      io_request => io_request, io_address => io_address, io_strobes => io_strobes,
      io_write_data => io_write_data, io_read_data => io_read_data,
      io_done => io_done, io_failed => io_failed,
      retired => retired, retired_pc => retired_pc, retired_rd => retired_rd,
      retired_value => retired_value);

  -- With every input going straight to a flip-flop, Verilator works the logic out once a cycle.
  process (clk)
  begin
    if rising_edge(clk) then
      loads      <= load;
      loading_at <= load_address;
      loading    <= load_data;
    end if;
  end process;

  code_address_b <= loading_at when loads else ram_address(code_address'range);

  code_ram : entity work.code_memory
    generic map (IMAGE => IMAGE)
    port map (
      clk => clk, fetch => fetch, fetch_address => fetch_address, instruction => instruction,
      address => code_address_b, read_data => code_read_data,
      writes => loads, write_data => loading);

  data_ram : entity work.data_memory
    port map (
      clk => clk, address => ram_address, strobes => ram_strobes,
      write_data => ram_write_data, read_data => ram_read_data);

  master : entity work.axi_lite_master
    port map (
      clk => clk, reset => reset,
      request => io_request, strobes => io_strobes, done => io_done, failed => io_failed,
      awvalid => awvalid, awready => awready, wvalid => wvalid, wready => wready,
      bresp => bresp, bvalid => bvalid,
      arvalid => arvalid, arready => arready, rresp => rresp, rvalid => rvalid);

  axi_address  <= std_logic_vector(io_address(axi_address'range));
  wdata        <= std_logic_vector(io_write_data);
  io_read_data <= unsigned(rdata);

  peripheral : entity work.oled_peripheral
    port map (
      s_axi_aclk => clk, s_axi_aresetn => settled_reset_n,
      s_axi_awaddr => axi_address, s_axi_awvalid => awvalid, s_axi_awready => awready,
      s_axi_wdata => wdata, s_axi_wstrb => io_strobes,
      s_axi_wvalid => wvalid, s_axi_wready => wready,
      s_axi_bresp => bresp, s_axi_bvalid => bvalid, s_axi_bready => '1',
      s_axi_araddr => axi_address, s_axi_arvalid => arvalid, s_axi_arready => arready,
      s_axi_rdata => rdata, s_axi_rresp => rresp, s_axi_rvalid => rvalid, s_axi_rready => '1',
      uart_rx => uart_rx, uart_tx => uart_tx, knob_n => knob_n,
      ja_level => ja_level, ja_driven => ja_driven, jb_level => jb_level, jb_driven => jb_driven,
      frame_light => lights(0), busy_light => lights(1),
      probe_baud => probe_baud, probe_overruns => probe_overruns,
      i2c_scl => i2c_scl, i2c_sda => i2c_sda,
      i2c_scl_pull => i2c_scl_pull, i2c_sda_pull => i2c_sda_pull,
      flash_cs_n => flash_cs_n, flash_sck => flash_sck, flash_mosi => flash_mosi,
      flash_miso => flash_miso);
end architecture;
