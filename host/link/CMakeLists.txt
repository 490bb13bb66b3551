add_library(link STATIC
  arq.c bandwidth.c baud.c board_clock.c board_info.c channel.c discovery.c exchange.c handshake.c link.c
  loopback.c panel_choice.c rate_adaptation.c recovery.c session.c)
target_link_libraries(link PUBLIC proto base)
