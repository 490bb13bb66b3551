-- The top level for the Nexys 4, Nexys 4 DDR and Nexys A7. The build writes the package `firmware`.
library ieee;
use ieee.std_logic_1164.all;

entity nexys4_top is
  port (
    clk        : in  std_logic; -- 100 MHz
    reset_n    : in  std_logic;
    uart_rx    : in  std_logic;
    uart_tx    : out std_logic;
    uart_cts_n : out std_logic;
    knob_n     : in  std_logic_vector(2 downto 0);
    ja         : out std_logic_vector(7 downto 0);
    jb         : out std_logic_vector(7 downto 0);
    lights     : out std_logic_vector(2 downto 0);
    scl        : inout std_logic;
    sda        : inout std_logic;
    -- The configuration flash, as plain SPI. Its clock is not a port: only STARTUPE2 reaches it.
    flash_cs_n   : out std_logic;
    flash_mosi   : out std_logic;
    flash_miso   : in  std_logic;
    flash_wp_n   : out std_logic;
    flash_hold_n : out std_logic
  );
end entity;

architecture rtl of nexys4_top is
  component STARTUPE2 is
    port (
      CLK, GSR, GTS, KEYCLEARB, PACK           : in  std_logic;
      USRCCLKO, USRCCLKTS, USRDONEO, USRDONETS : in  std_logic;
      CFGCLK, CFGMCLK, EOS, PREQ               : out std_logic
    );
  end component;

  -- Yosys 0.66 infers a three-state pad for an inout port, but none for an output.
  component OBUFT is
    port (
      I, T : in  std_logic;
      O    : out std_logic
    );
  end component;

  signal ja_floats, jb_floats                     : std_logic_vector(7 downto 0);
  signal ja_level, ja_driven, jb_level, jb_driven : std_logic_vector(7 downto 0);
  signal scl_level, sda_level, scl_pull, sda_pull : std_logic;
  signal flash_sck                                : std_logic;
begin
  system : entity work.oled_system
    generic map (IMAGE => work.firmware.IMAGE)
    port map (
      clk => clk, reset_n => reset_n, uart_rx => uart_rx, uart_tx => uart_tx, knob_n => knob_n,
      ja_level => ja_level, ja_driven => ja_driven, jb_level => jb_level, jb_driven => jb_driven,
      lights => lights,
      i2c_scl => scl_level, i2c_sda => sda_level,
      i2c_scl_pull => scl_pull, i2c_sda_pull => sda_pull,
      flash_cs_n => flash_cs_n, flash_sck => flash_sck, flash_mosi => flash_mosi,
      flash_miso => flash_miso);

  startup : STARTUPE2
    port map (
      CLK => '0', GSR => '0', GTS => '0', KEYCLEARB => '1', PACK => '0',
      USRCCLKO => flash_sck, USRCCLKTS => '0', USRDONEO => '1', USRDONETS => '1',
      CFGCLK => open, CFGMCLK => open, EOS => open, PREQ => open);

  ja_floats <= not ja_driven;
  jb_floats <= not jb_driven;

  each_pin : for pin in ja'range generate
    ja_pad : OBUFT port map (I => ja_level(pin), T => ja_floats(pin), O => ja(pin));
    jb_pad : OBUFT port map (I => jb_level(pin), T => jb_floats(pin), O => jb(pin));
  end generate;

  scl       <= '0' when scl_pull = '1' else 'Z';
  sda       <= '0' when sda_pull = '1' else 'Z';
  scl_level <= to_X01(scl);
  sda_level <= to_X01(sda);

  flash_wp_n   <= '1';
  flash_hold_n <= '1';
  uart_cts_n   <= '0'; -- the host keeps within the receive queue by itself
end architecture;
